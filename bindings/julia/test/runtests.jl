using CPGD
using Test

truth = Mixture([0.3, 0.7], [-2.0 0.0; 3.0 1.0], [0.5 1.0; 1.0 0.5])
draws = sample(truth, 300; seed=1)
fitted = fit(draws.rows; columns=["a", "b"])

@testset "a fit finds the components, and labels count from 1" begin
    @test fitted.status == :converged
    @test fitted.mixture.columns == ["a", "b"]
    @test isapprox(fitted.mixture.means, truth.means; atol=0.4)
    @test count(predict(fitted, draws.rows).labels .!= draws.labels) <= 3
    @test sort(unique(draws.labels)) == [1, 2]
end

@testset "a mixture outlives its fit" begin
    mixture = from_json(Fit, to_json(fitted)).mixture
    GC.gc()
    @test mixture.means == fitted.mixture.means
    @test isapprox(log_likelihood(mixture, draws.rows), fitted.log_likelihood)
end

@testset "a solution is certified after a round trip" begin
    x = draws.rows[:, 1]
    solution = from_json(Solution, to_json(solve(x; tau=0.5, kappa=0.01, gap=1e-6)))
    certificate = certify(x, solution; gap=1e-4)
    @test certificate.status == :certified
    @test certificate.lower_bound <= solution.objective <= certificate.upper_bound
end

@testset "the geometry is that of the half-plane" begin
    @test isapprox(CPGD.distance([0, 1], [0, exp(1)]; tau=0), sqrt(0.5))
    @test isapprox(CPGD.exp_map([0, 1], CPGD.log_map([0, 1], [2, 0.5]; tau=0.5); tau=0.5), [2, 0.5])
end

@testset "learned axes are refused" begin
    tilted = """{"format": 2, "columns": ["x", "y"], "weights": [1], "means": [[0, 0]], "std_devs": [[3, 5]],
        "axes": {"origin": [0, 0], "matrix": [[1, 0], [-1, 1]], "means": [[0, 0]], "std_devs": [[3, 4]]}}"""
    @test_throws ArgumentError from_json(Mixture, tilted)
end

@testset "a callback stops the work, and failures are thrown" begin
    @test fit(draws.rows; on_progress=(stage, done, total) -> true).status == :interrupted
    @test fit(draws.rows; on_progress=(stage, done, total) -> throw(InterruptException())).status == :interrupted
    @test_throws ErrorException fit(draws.rows; on_progress=(stage, done, total) -> error("on purpose"))
    @test_throws CPGDError fit([1.0, NaN])
    @test_throws DimensionMismatch fit([1.0, 2.0]; weights=[1.0])
end
