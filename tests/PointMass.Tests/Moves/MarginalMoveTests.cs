using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using PointMass.Compilation;
using PointMass.Graph;
using PointMass.Inference;
using PointMass.Moves;
using PointMass.Numerics;
using PointMass.Sampling;
using PointMass.Tests.Graph;

namespace PointMass.Tests.Moves;

public sealed class MarginalMoveTests
{
    public enum Guide
    {
        Learned,
        Wrong,
        WrongAndRefined,
    }

    [Theory]
    [InlineData("counts", 2, Guide.Learned)]
    [InlineData("counts", 8, Guide.Wrong)]
    [InlineData("large counts", 3, Guide.WrongAndRefined)]
    [InlineData("large counts", 8, Guide.Wrong)]
    [InlineData("real", 3, Guide.Wrong)]
    [InlineData("levels", 4, Guide.WrongAndRefined)]
    [InlineData("bounded", 3, Guide.Learned)]
    [InlineData("bounded", 8, Guide.WrongAndRefined)]
    [InlineData("panel", 2, Guide.Wrong)]
    [InlineData("panel", 4, Guide.Learned)]
    public void It_keeps_the_posterior_with_few_particles_and_any_guide(string model, int particles, Guide guide)
    {
        var rig = new InvarianceRig(model);
        var targets = rig.Family<MarginalFamily>().Targets!;
        foreach (var move in rig.Offered("particle-marginal").Cast<MarginalMove>())
        {
            var learned = rig.Factory.Context.Approximation!;
            double[] means = Array.ConvertAll(targets.Plan.States, slot =>
                learned.Means[slot] + (guide == Guide.Learned ? 0 : (slot % 2 == 0 ? 2 : -0.9) * learned.Sds[slot]));
            double[] sds = Array.ConvertAll(targets.Plan.States, slot => guide == Guide.Wrong ? 1e9 : learned.Sds[slot]);
            move.Guide.Reference = new ReferencePath(means, sds);
            move.Filter = new GuidedFilter(rig.Plan.Model, targets.Plan, move.Guide, particles);

            rig.AssertInvariant(move);
        }
    }

    [Fact]
    public void A_panel_moves_its_rows_with_their_own_parameters_and_then_what_they_share()
    {
        var rig = new InvarianceRig("panel");

        var (_, ofRows, shared) = rig.Family<MarginalFamily>().Targets!;

        Assert.Equal([["swing[1]"], ["swing[2]"]], ofRows.Select(row => row.Select(rig.Structure.NameOf)));
        Assert.Equal(["trend"], shared.Select(rig.Structure.NameOf));
    }

    /// <summary>The second row's step size is data. Given its sd, each row's likelihood is that of the Kalman filter.</summary>
    [Fact]
    public void A_row_with_no_parameters_of_its_own_is_filtered_beside_the_others()
    {
        double[] y = [0.4, 1.9, 1.1, 3.5, 2.0];
        double[] sizes = [double.NaN, 0.5, .. Enumerable.Repeat(double.NaN, 13)];
        var data = new ModelData().With("y", [.. Enumerable.Repeat(y, 15).SelectMany(row => row)]).With("s", sizes);
        var model = Model.Parse("""
            model {
              for (i in 1:15) {
                s[i] ~ dunif(0.1, 3); x[i, 1] ~ dgamma(400, 400)
                for (t in 2:5) { x[i, t] ~ dnorm(x[i, t - 1], pow(s[i], -2)) }
                for (t in 1:5) { y[5 * (i - 1) + t] ~ dnorm(x[i, t], 4) }
              }
            }
            """);
        var plan = SamplerPlan.Compile(model.Unroll(data.Inputs.ToCatalog()), new AutoSampler());
        using var chain = new Posterior(plan, MonitorList.Read(plan.Graph, ["s"], warn: null)).CreateChain(new(1, 1, 500));
        chain.WarmUp(_ => { }, default);
        double[] row = new double[15], draws = [.. Enumerable.Range(0, 4000).Select(_ =>
        {
            chain.Advance();
            chain.Read(row);
            return row[0];
        })];

        // The first state is all but normal, with a variance of 1 / 400.
        double Likelihood(double sd)
        {
            var (mean, variance, product) = (1.0, 1 / 400.0, 1.0);
            foreach (double seen in y)
            {
                product *= Normal.PDF(mean, Math.Sqrt(variance + 0.25), seen);
                double gain = variance / (variance + 0.25);
                (mean, variance) = (mean + (gain * (seen - mean)), (variance * (1 - gain)) + (sd * sd));
            }

            return product;
        }

        double[] sds = [.. Enumerable.Range(0, 290).Select(i => 0.105 + (0.01 * i))];
        double[] batches = [.. draws.Chunk(100).Select(batch => batch.Average())];
        Assert.Contains(chain.Moves, move => move.Name == "particle-marginal");
        Assert.Equal(
            sds.Sum(sd => sd * Likelihood(sd)) / sds.Sum(Likelihood), draws.Average(),
            InvarianceRig.Limit * batches.StandardDeviation() / Math.Sqrt(batches.Length));
    }

    [Fact]
    public void On_a_linear_Gaussian_model_every_estimate_is_the_likelihood_of_the_Kalman_filter()
    {
        double[] y = [1.2, 0.3, 2.5, 3.1, 2.2, 4.5];
        var (mean, variance, logLikelihood) = (0.0, 4.0, 0.0);
        foreach (double seen in y)
        {
            logLikelihood += Normal.PDFLn(mean, Math.Sqrt(variance + 0.5), seen);
            double gain = variance / (variance + 0.5);
            (mean, variance) = (0.3 + (0.9 * (mean + (gain * (seen - mean)))), (0.81 * variance * (1 - gain)) + 1);
        }

        double[] estimates = Estimates("""
            x[1] ~ dnorm(0, 0.25)
            for (t in 2:6) { x[t] ~ dnorm(0.3 + 0.9 * x[t - 1], 1) }
            for (t in 1:6) { y[t] ~ dnorm(x[t], 2) }
            """, $"y={string.Join(',', y.Select(value => FormattableString.Invariant($"{value}")))}", runs: 20);

        Assert.All(estimates, estimate => Assert.Equal(logLikelihood, estimate, 1e-9));
    }

    [Fact]
    public void On_an_epidemic_the_estimate_is_unbiased_for_the_likelihood_by_enumeration()
    {
        int[] y = [1, 3, 2, 0, 1];
        double Rest(int time, int left, int sick) => time == y.Length ? 1 : Enumerable.Range(0, left + 1).Sum(cases =>
            cases < y[time] || (sick == 0 && cases > 0) ? 0
            : Binomial.PMF(1 - Math.Pow(0.85, sick), left, cases) * Binomial.PMF(0.7, cases, y[time])
                * Rest(time + 1, left - cases, cases));

        double[] estimates = Estimates("""
            left[1] <- 12
            sick[1] <- 2
            for (t in 1:5) {
              sick[t + 1] ~ dbin(1 - pow(0.85, sick[t]), left[t])
              left[t + 1] <- left[t] - sick[t + 1]
              y[t] ~ dbin(0.7, sick[t + 1])
            }
            """, $"y={string.Join(',', y)}", runs: 40_000);

        double likelihood = Rest(0, 12, 2);
        double[] ratios = Array.ConvertAll(estimates, estimate => Math.Exp(estimate) / likelihood);
        Assert.Equal(1, ratios.Mean(), InvarianceRig.Limit * ratios.StandardDeviation() / Math.Sqrt(ratios.Length));
    }

    /// <summary>Of the log likelihood of a model with no parameters, from a guide that starts at a path of ones.</summary>
    private static double[] Estimates(string model, string data, int runs)
    {
        var compiled = new CompiledGraph(
            RewriteList.KeepingStates.Factorise(TestModel.Unroll(model, data)), new RoutineCache(Hardware.Width));
        var plan = new SamplerPlan(compiled, new AutoSampler(), null);
        var filters = plan.Registry.Get<MarginalFamily>().Targets!.Plan;
        double[] ones = Array.ConvertAll(filters.States, _ => 1.0), values = plan.Graph.NewValues();
        var guide = new LinearGuide(plan.Model, filters, new ReferencePath(ones, ones));
        var (filter, random) = (new GuidedFilter(plan.Model, filters, guide, particles: 4), new RandomStream(1));
        filter.Prepare(values, random);
        return [.. Enumerable.Range(0, runs).Select(_ => filter.Run(0, values, isConditional: false, random))];
    }
}
