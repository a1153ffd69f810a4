using System.Text;
using PointMass.Draws;
using PointMass.Tests.Cli;

namespace PointMass.Tests.Api;

public sealed class MonitorTests
{
    private static readonly Model Grid = Model.Parse("""
        model {
          for (i in 1:2) { for (t in 1:3) {
            N[i, t] ~ dnorm(10 * i + t, 1)
            y[i, t] ~ dnorm(N[i, t], 1)
          } }
          N_1_2 ~ dnorm(0, 1)
        }
        """);

    private static readonly ModelData Counts = new ModelData().With("y", new double[,] { { 11, 12, 13 }, { 21, 22, 23 } });
    private static readonly FitOptions Short = new() { Chains = 1, Warmup = 50, Draws = 50, Seed = 1 };

    [Theory]
    [InlineData("N[1,]", "N[1,1] N[1,2] N[1,3]")]
    [InlineData("N[ , 2:3]", "N[1,2] N[2,2] N[1,3] N[2,3]")]
    [InlineData("N[2,3];y[1,1];N[1,1]", "N[1,1] N[2,3] y[1,1]")]
    [InlineData("N[2,1];N[]", "N[1,1] N[2,1] N[1,2] N[2,2] N[1,3] N[2,3]")]
    public void Chosen_elements_have_the_draws_that_they_have_in_the_whole(string monitors, string names)
    {
        FitResult whole = Grid.Fit(Counts, Short with { Monitor = ["N", "y"] });
        FitResult part = Grid.Fit(Counts, Short with { Monitor = monitors.Split(';') });

        Assert.Equal(names.Split(' '), part.Summaries.Select(node => node.Name));
        Assert.All(part.Summaries, node => Assert.Equal(whole.GetDraws(node.Name), part.GetDraws(node.Name)));
    }

    [Fact]
    public void In_Stans_format_chosen_elements_are_scalars_with_names_of_their_own() => Assert.Equal(
        "lp__,N_2_1_1,N_2_1_2,N_2_1_3,N_1_2\n",
        Encoding.UTF8.GetString(StanCsv.Names(Grid.Fit(Counts, Short with { Monitor = ["N[1,]", "N_1_2"] }).Settings.Columns)));

    [Theory]
    [InlineData("M", "There is no 'M'")]
    [InlineData("N[3,1]", "the model has N[1:2,1:3]")]
    [InlineData("N[1]", "the model has N[1:2,1:3]")]
    [InlineData("N[1,3:2]", "the model has N[1:2,1:3]")]
    [InlineData("N[1,t]", "the model has N[1:2,1:3]")]
    [InlineData("N[1,2", "the model has N[1:2,1:3]")]
    public void An_unknown_monitor_is_refused_or_if_asked_only_warned_of(string monitor, string message)
    {
        FitOptions strict = Short with { Monitor = ["N_1_2", monitor] }, lenient = strict with { IgnoreUnknownNames = true };
        Assert.Contains(message, Assert.Throws<InputException>(() => Grid.Fit(Counts, strict)).Message);
        Assert.Contains(message, Assert.Single(Grid.DescribeFit(Counts, lenient).Warnings));
        Assert.Throws<InputException>(() => Grid.Fit(Counts, lenient with { Monitor = [monitor] }));
    }

    [Fact]
    public void The_deviance_has_every_constant_and_conditions_on_a_summed_out_indicator()
    {
        Model mixture = Model.Parse("""
            model {
              m ~ dnorm(0, 1)
              for (i in 1:5) {
                z[i] ~ dbern(0.4)
                centre[i] <- m + 3 * z[i]
                y[i] ~ dnorm(centre[i], 4)
              }
              k ~ dpois(2)
            }
            """);
        double[] y = [0.2, 1.5, double.NaN, 3.1, 1.4];
        FitResult fit = mixture.Fit(new ModelData().With("y", y).With("k", 3), Short with { Monitor = ["*", "deviance"] });

        for (int draw = 0; draw < fit.DrawsPerChain; draw++)
        {
            double Error(int i) => y[i] - fit.GetDraws("m")[0][draw] - (3 * fit.GetDraws($"z[{i + 1}]")[0][draw]);
            double normals = ((int[])[0, 1, 3, 4]).Sum(i => (0.5 * Math.Log(4 / (2 * Math.PI))) - (2 * Error(i) * Error(i)));
            Assert.Equal(-2 * (normals + Math.Log(8.0 / 6) - 2), fit.GetDraws("deviance")[0][draw], 1e-8);
        }
    }

    [Theory]
    [InlineData("vans")]
    [InlineData("innovations")]
    [InlineData("censored")]
    public void The_deviance_alone_is_what_the_pointwise_likelihoods_add_up_to(string example)
    {
        Model model = Model.Load(Outcome.Example(example)[0]);
        ModelData data = ModelData.Load(Directory.GetFiles(Repository.PathOf("examples", example), "data.*"));
        FitOptions options = Short with { Warmup = 10, Draws = 5 };
        PredictedDraws pointwise = model.Fit(data, options).LogLikelihood();
        double[] deviance = model.Fit(data, options with { Monitor = ["deviance"] }).GetDraws("deviance")[0];

        Assert.All(deviance, (value, draw) =>
            Assert.Equal(-2 * pointwise.Names.Sum(name => pointwise.GetDraws(name)[0][draw]), value, 1e-6));
    }

    [Fact]
    public void A_models_own_deviance_is_kept()
    {
        Model own = Model.Parse("model { m ~ dnorm(0, 1); y ~ dnorm(m, 1); deviance <- m }");
        FitResult fit = own.Fit(new ModelData().With("y", 1), Short with { Monitor = ["m", "deviance"] });
        Assert.Equal(fit.GetDraws("m"), fit.GetDraws("deviance"));
    }
}
