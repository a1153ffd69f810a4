using MathNet.Numerics.Distributions;
using PointMass.Graph;
using PointMass.Initialisation;
using PointMass.Moves;
using PointMass.Runs;
using PointMass.Sampling;
using PointMass.Tests.Sampling;

namespace PointMass.Tests.Graph;

/// <summary>Aliases, first steps that are written out, flows that read each other, and the cost of a sum.</summary>
public sealed class NormalFormTests
{
    private const string Herd = """
        model {
          p ~ dunif(0, 1)
          sold[1] ~ dbin(p, 40)
          died[1] ~ dbin(0.2, 40 - sold[1])
          herd[1] <- 40 - sold[1] - died[1]
          for (t in 2:4) {
            sold[t] ~ dbin(p, herd[t - 1])
            died[t] ~ dbin(0.2, herd[t - 1] - sold[t])
            herd[t] <- herd[t - 1] - sold[t] - died[t]
          }
          for (t in 1:4) { y[t] ~ dnorm(sold[t] + 2 * died[t], 1) }
        }
        """;

    [Theory]
    [InlineData("first ~ dpois(5); N[1] <- first", true)]
    [InlineData("first ~ dpois(5); copy <- first; N[1] <- copy", true)]
    [InlineData("first ~ dpois(5); N[1] <- first; z ~ dpois(first)", false)]
    [InlineData("first ~ dgamma(5, 1); N[1] <- first", false)]
    public void A_series_takes_the_law_of_an_alias_that_nothing_else_reads(string start, bool takes)
    {
        var written = TestModel.Unroll(
            $"{start}; for (t in 2:3) {{ N[t] ~ dpois(N[t - 1]) }}; for (t in 1:3) {{ y[t] ~ dnorm(N[t], 1) }}", "y=4,6,5; z=3");
        var rewritten = RewriteList.All.Factorise(written).Nodes;
        double[] before = written.At("first=4; N=0,7,5"), after = [.. before];
        after[written.Node("first")] = takes ? double.NaN : 4;
        rewritten.Compute(after);

        Assert.Equal(takes, rewritten.Nodes[written.Node("N[1]")].Kind == NodeKind.Unknown);
        Assert.Equal(before, after);
        Assert.Equal(written.LogDensity(before, _ => true), rewritten.LogDensity(after, _ => true), 1e-12);
    }

    [Theory]
    [InlineData("first ~ dpois(40); N[1] <- first")]
    [InlineData("first ~ dunif(0, 100); N[1] <- round(first)")]
    public void A_position_has_the_unknown_as_written_and_starts_a_chain_there(string start)
    {
        var written = TestModel.Unroll(
            $"{start}; for (t in 2:3) {{ N[t] ~ dpois(N[t - 1]) }}; for (t in 1:3) {{ y[t] ~ dnorm(N[t], 1) }}", "y=44,46,45");
        var plan = SamplerPlan.Compile(written, new AutoSampler());
        double[] values = plan.Graph.NewValues(), again = plan.Graph.NewValues();
        double[] counts = [43, 47, 45];
        counts.CopyTo(values, written.Find("N")!.First);

        var position = new PositionReader(written, plan.Model, new ChainSettings(Seed: 1, Number: 1, Warmup: 0)).Read(values);
        new FirstGuess(plan.Structure, StartingValues.FromPosition(written, position)).Fill(again, new(1), scatter: 1);

        Assert.Equal(43, Math.Round(position.Single(array => array.Name == "first").Values[0]));
        Assert.Equal(counts, written.Of("N", again));
    }

    [Fact]
    public void A_stock_replaces_the_flow_that_no_other_reads_so_that_particles_can_draw_it()
    {
        var plan = SamplerPlan.Compile(TestModel.Unroll(Herd, "y=9,7,8,4"), new AutoSampler());

        Assert.Equal(
            ["died[1]", "died[2]", "died[3]"],
            plan.Graph.Unknowns.Where(own => own.Slot != own.Node).Select(level => plan.Written.NameOf(level.Node)));
        Assert.NotNull(MarginalTargets.Find(plan.Structure));
    }

    [Fact]
    public void A_fit_of_flows_agrees_with_enumeration()
    {
        const int Size = 40;
        double[] seen = [19, 12, 8, 3];
        var fit = Model.Parse(Herd).Fit(new ModelData().With("y", seen), new FitOptions { Seed = 1, Draws = 4000 });

        // The likelihood of the data from a time on, by the size of the herd before it.
        double[] Onward(double p, int time)
        {
            double[] later = time == 3 ? [.. Enumerable.Repeat(1.0, Size + 1)] : Onward(p, time + 1);
            return [.. Enumerable.Range(0, Size + 1).Select(herd => Enumerable.Range(0, herd + 1).Sum(sold =>
                Binomial.PMF(p, herd, sold) * Enumerable.Range(0, herd - sold + 1).Sum(died =>
                    Binomial.PMF(0.2, herd - sold, died) * Normal.PDF(sold + (2 * died), 1, seen[time])
                    * later[herd - sold - died])))];
        }

        double[] grid = [.. Enumerable.Range(0, 50).Select(i => (i + 0.5) / 50)];
        Reference.AssertAgrees(fit, [Reference.OfWeighted("p", grid.Select(p => (p, Onward(p, 0)[Size])))]);
    }

    [Theory]
    [InlineData(0.5, true)]
    [InlineData(0.01, false)]
    public void Counts_are_summed_out_only_if_the_data_imply_small_ones(double share, bool isSummed)
    {
        var written = TestModel.Unroll(
            """
            rate ~ dunif(0, 2000); phi ~ dunif(0, 1)
            for (i in 1:10) {
              N[i] ~ dpois(rate)
              S[i] ~ dbin(phi, N[i])
              y[i] ~ dpois(share * N[i])
              z[i] ~ dpois(share * S[i])
            }
            """,
            FormattableString.Invariant($"share={share}; y=6,7,5,8,4,6,9,5,6,7; z=3,2,4,3,1,5,3,2,4,3"));

        Assert.Equal(isSummed, RewriteList.All.Factorise(written).Rewriting.States is not null);
    }
}
