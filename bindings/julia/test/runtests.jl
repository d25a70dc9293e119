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

domain = CPGD.Domain([-3, 0.1], [3, 2])
problem = CPGD.Problem([-2.3, -2.0, -1.9, -1.6, 1.7, 2.0, 2.1, 2.4]; tau=0.5, kappa=0.01, domain=domain)

@testset "the kernel has its derivatives, and its solvers reach the unique optimum" begin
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

@testset "the data term of one atom is the kernel" begin
    atom = CPGD.Measure([2.0], reshape([0.0, 1.0], 2, 1))
    exact = CPGD.Problem(atom; tau=0.5, kappa=0.01, domain=domain)
    x = [0.4, 0.9]
    @test isapprox(CPGD.data_term(exact, x).value, 2 * CPGD.kernel(x, [0, 1]; tau=0.5))
    @test CPGD.data_term(exact, x).gradient === nothing
    @test size(CPGD.data_term(exact, x; order=:hessian).hessian) == (2, 2)

    lower, upper = CPGD.norm_squared(exact)
    @test lower <= 4 <= upper
end

@testset "an observation of callbacks is solved, and certified only with error bounds" begin
    term = (x, order) -> CPGD.data_term(problem, x; order=order)
    enclosure = () -> CPGD.norm_squared(problem)
    own = CPGD.Problem(term; tau=0.5, kappa=0.01, domain=domain, norm_squared=enclosure,
                       suggest_mean=fraction -> [4 * fraction - 2])
    GC.gc()
    mu = CPGD.grid(domain, [6, 1])
    @test isapprox(CPGD.objective(own, mu), CPGD.objective(problem, mu))
    @test CPGD.run_certified!(CPGD.Solver(own); gap=1e-4, threads=2).status == :certified

    unbounded = CPGD.Problem(; tau=0.5, kappa=0.01, domain=domain, norm_squared=enclosure) do x, order
        found = CPGD.data_term(problem, x; order=order)
        return (value=found.value, gradient=found.gradient, hessian=found.hessian)
    end
    @test CPGD.run!(CPGD.Solver(unbounded)) == :converged
    @test_throws CPGDError certify(unbounded, mu)
end

@testset "an observation's failures are thrown" begin
    mu = CPGD.grid(domain, [6, 1])
    failing = CPGD.Problem((x, order) -> error("on purpose"); tau=0.5, kappa=0.01, domain=domain)
    @test_throws ErrorException CPGD.first_variation(failing, mu, [0, 1])

    short = CPGD.Problem((x, order) -> (value=0, gradient=[0]); tau=0.5, kappa=0.01, domain=domain)
    @test_throws DimensionMismatch CPGD.gradient(short, mu, [0, 1]; metric=:euclidean)
    @test_throws CPGDError CPGD.norm_squared(short)
end

@testset "an average shares the atoms that stand still" begin
    here = reshape([0.0, 1.0], 2, 1)
    there = reshape([2.0, 1.0], 2, 1)
    average = CPGD.cesaro_average([CPGD.Measure([1], here), CPGD.Measure([2], here), CPGD.Measure([6], there)])
    @test isapprox(average.omega, [1, 2])
    @test average.points == hcat(here, there)
    @test_throws ArgumentError CPGD.cesaro_average([])
end

@testset "a stream gives the fit of its rows" begin
    blocks = [draws.rows[1:100, :], zeros(0, 2), draws.rows[101:300, :]]
    @test fit_stream(blocks; dimension=2, columns=["a", "b"]).mixture == fitted.mixture
    @test fit_stream(() -> (copy(block) for block in blocks); dimension=2).bic == fitted.bic

    twice = [(block, fill(2, size(block, 1))) for block in blocks]
    @test nobs(fit_stream(twice; dimension=2)) == 600
    @test fit_stream([draws.rows, [3.0 missing]]; dimension=2).rows == 301

    # The sum over one rank changes nothing.
    lengths = Int[]
    alone = fit_stream(blocks; dimension=2, rank=0, sum=totals -> push!(lengths, length(totals)))
    @test alone.bic == fitted.bic
    @test !isempty(lengths)
end

@testset "a stream's failures are thrown" begin
    @test_throws ErrorException fit_stream(() -> error("on purpose"); dimension=2)
    @test_throws ErrorException fit_stream([draws.rows]; dimension=2, sum=totals -> error("on purpose"))
    @test_throws DimensionMismatch fit_stream([draws.rows]; dimension=3)
    @test_throws ArgumentError fit_stream([draws.rows, [3.0 NaN]]; dimension=2)
    @test_throws ArgumentError fit_stream(draws.rows; dimension=2)
    @test_throws CPGDError fit_stream([draws.rows]; dimension=2, prove=true)
end

@testset "a callback stops the work, and failures are thrown" begin
    @test fit(draws.rows; on_progress=(stage, done, total) -> true).status == :interrupted
    @test fit(draws.rows; on_progress=(stage, done, total) -> throw(InterruptException())).status == :interrupted
    @test_throws ErrorException fit(draws.rows; on_progress=(stage, done, total) -> error("on purpose"))
    @test_throws CPGDError fit([1.0, NaN])
    @test_throws DimensionMismatch fit([1.0, 2.0]; weights=[1.0])
end
