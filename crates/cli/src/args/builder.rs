//! From flags to the library's settings.

/// Lets a flag that was not given leave the library's default in place.
pub trait Builder: Sized {
    fn with<T>(self, flag: Option<T>, set: impl FnOnce(Self, T) -> Self) -> Self {
        match flag {
            Some(value) => set(self, value),
            None => self,
        }
    }
}

impl Builder for cpgd::CertifySettings {}
impl Builder for cpgd::FitSettings {}
impl Builder for cpgd::ProveSettings {}
impl Builder for cpgd::SolveSettings {}
