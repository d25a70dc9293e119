using CPGD
using Serialization
using Test

truth = Mixture([0.3, 0.7], [-2.0 0.0; 3.0 1.0], [0.5 1.0; 1.0 0.5])
draws = sample(truth, 300; seed=1)
fitted = fit(Mixture, draws.rows; columns=["a", "b"])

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

@testset "results are plain data" begin
    stream = IOBuffer()
    serialize(stream, fitted)
    for twin in (deepcopy(fitted), deserialize(seekstart(stream)))
        GC.gc()
        @test twin == fitted
        @test predict(twin, draws.rows) == predict(fitted, draws.rows)
    end
    @test isapprox(bic(fitted), -2 * loglikelihood(fitted) + dof(fitted) * log(nobs(fitted)))
end

@testset "learned axes are kept" begin
    # x and y - x are independent, with standard deviations of 3 and 4.
    text = """{"format": 2, "columns": ["x", "y"], "weights": [1], "means": [[0, 0]], "std_devs": [[3, 5]],
        "axes": {"origin": [0, 0], "matrix": [[1, 0], [-1, 1]], "means": [[0, 0]], "std_devs": [[3, 4]]}}"""
    tilted = from_json(Mixture, text)
    @test tilted.axes == [1 0; -1 1]
    @test isapprox(CPGD.covariances(tilted)[:, :, 1], [9 9; 9 25])
    @test isapprox(log_likelihood(tilted, [3 3]), -log(24 * pi) - 0.5)
end

@testset "a missing cell is left out of its row's density" begin
    normal = Mixture([1.0], [0.0 0.0], [1.0 1.0])
    @test isapprox(log_likelihood(normal, [2.0 missing]), -log(2 * pi) / 2 - 2)
    @test_throws ArgumentError log_likelihood(normal, [NaN missing])
end

@testset "counts are scored, and a model is proved or refuted" begin
    x = draws.rows[1:100, 1]
    scored = fit(Mixture, x; counts=1:3, min_std_devs=0.4, bic_gap=0.5)
    @test scored.counts.components == [1, 2, 3]
    @test scored.proof.status == :certified

    refuted = prove(x, Mixture([1.0], [1.5], [2.5]); min_std_devs=0.4)
    @test refuted.status == :refuted
    @test refuted.bic_lower_bound <= bic(refuted.better, x) < refuted.bic
end

@testset "the kernel has its derivatives, and its solvers reach the unique optimum" begin
    domain = CPGD.Domain([-3, 0.1], [3, 2])
    problem = CPGD.Problem([-2.3, -2.0, -1.9, -1.6, 1.7, 2.0, 2.1, 2.4]; tau=0.5, kappa=0.01, domain=domain)
    mu = CPGD.grid(domain, [6, 1])
    x, h = [0.4, 0.9], [1e-5, 0]
    slope = (CPGD.first_variation(problem, mu, x + h) - CPGD.first_variation(problem, mu, x - h)) / 2e-5
    @test isapprox(CPGD.gradient(problem, mu, x; metric=:euclidean)[1], slope; atol=1e-8)
    @test size(CPGD.hessian(problem, mu, mu.points; metric=:riemannian)) == (2, 2, 6)

    descent = CPGD.Descent(problem, :guarded, mu)
    @test CPGD.step!(descent) == :running
    @test CPGD.objective(problem, CPGD.state(descent).measure) < CPGD.objective(problem, mu)

    solver = CPGD.Solver(problem)
    @test CPGD.run_certified!(solver).status == :certified
    @test certify_unique(problem, CPGD.state(solver).measure).status == :proved
    @test_throws ArgumentError CPGD.step!(deepcopy(solver))
end

@testset "a callback stops the work, and failures are thrown" begin
    @test fit(draws.rows; on_progress=(stage, done, total) -> true).status == :interrupted
    @test fit(draws.rows; on_progress=(stage, done, total) -> throw(InterruptException())).status == :interrupted
    @test_throws ErrorException fit(draws.rows; on_progress=(stage, done, total) -> error("on purpose"))
    @test_throws CPGDError fit([1.0, NaN])
    @test_throws DimensionMismatch fit([1.0, 2.0]; weights=[1.0])
end
