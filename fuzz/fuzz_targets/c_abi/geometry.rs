//! The calls of the kernel and the geometry.

use crate::host::Host;
use cpgd_capi::*;

pub unsafe fn geometry(h: &mut Host) -> bool {
    let (tau, d) = (h.number(), h.dimension());
    let [x, y, v] = [(); 3].map(|()| h.input(&[2, d]));
    unsafe {
        match h.byte() % 20 {
            0 => call!(h, cpgd_kernel_value(tau, d, x, y, h.output(&[]))),
            1 => call!(h, cpgd_kernel_gradient(tau, d, x, y, h.output(&[2, d]))),
            2 => call!(h, cpgd_kernel_hessian(tau, d, x, y, h.output(&[4, d, d]))),
            3 => call!(h, cpgd_kernel_mixed(tau, d, x, y, h.output(&[4, d, d]))),
            4 => call!(
                h,
                cpgd_kernel_feature(tau, d, x, h.input(&[d]), h.output(&[]))
            ),
            5 => call!(h, cpgd_kernel_normalisation(tau, d, x, h.output(&[]))),
            6 => call!(
                h,
                cpgd_kernel_derivative_bound(d, h.count(3), h.count(3), h.output(&[]))
            ),
            7 => call!(h, cpgd_geometry_metric(tau, d, x, h.output(&[2, d]))),
            8 => call!(
                h,
                cpgd_geometry_inner_product(tau, d, x, y, v, h.output(&[]))
            ),
            9 => call!(
                h,
                cpgd_geometry_christoffel(tau, h.number(), h.output(&[3]))
            ),
            10 => call!(h, cpgd_geometry_distance(tau, d, x, y, h.output(&[]))),
            11 => call!(h, cpgd_geometry_semi_distance(tau, d, x, y, h.output(&[]))),
            12 => call!(
                h,
                cpgd_geometry_exp(tau, d, x, v, if h.slips() { x } else { h.output(&[2, d]) })
            ),
            13 => call!(
                h,
                cpgd_geometry_exp_within(tau, h.domain_of(d), x, v, h.output(&[2, d]))
            ),
            14 => call!(h, cpgd_geometry_log(tau, d, x, y, h.output(&[2, d]))),
            15 => call!(
                h,
                cpgd_geometry_geodesic(tau, d, x, y, h.number(), h.output(&[2, d]))
            ),
            16 => call!(
                h,
                cpgd_geometry_transport(tau, d, x, y, v, h.output(&[2, d]))
            ),
            17 => call!(h, cpgd_geometry_project(tau, h.domain_of(d), x)),
            18 => call!(h, cpgd_domain_project(h.domain_of(d), x)),
            _ => {
                let (each, len) = (h.count(2), h.count(16));
                call!(
                    h,
                    cpgd_domain_grid(
                        h.domain_of(d),
                        h.room(&[2, d], each),
                        len,
                        h.output(&[len]),
                        h.output(&[2, d, len])
                    )
                )
            }
        }
    }
}
