using PointMass.Data;
using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Symbolic;
using PointMass.Tests.Graph;
using static PointMass.Distribution;
using static PointMass.Quantity;

namespace PointMass.Tests.Building;

public class BuilderTests
{
    private static readonly CustomFunction Saturating = new("saturating", 2, a => a[0] / (a[0] + a[1]));

    private static readonly CustomLaw Gumbel = new("dgumbel", 1, (x, a) => a[0] - x - Math.Exp(a[0] - x))
    {
        Cdf = (x, a) => Math.Exp(-Math.Exp(a[0] - x)),
    };

    [Fact]
    public void The_Nile_built_in_CSharp_has_the_graph_of_its_BUGS_file()
    {
        var builder = new ModelBuilder("nile");
        var y = Variable("y");
        var sdLevel = builder.Parameter("sd_level", Uniform(0, 500));
        var sdObs = builder.Parameter("sd_obs", Uniform(0, 500));
        var x = builder.Series("x", y.Length, Normal(1000, 1000), (x, t) => Normal(x[t - 1], sdLevel));
        builder.Observe(y, t => Normal(x[t], sdObs));
        var data = DataCatalog.Read([Repository.PathOf("examples", "nile", "data.csv")]);

        Assert.Equal(
            Listing(Model.Load(Repository.PathOf("examples", "nile", "model.bug")).Unroll(data)),
            Listing(builder.Build().Unroll(data)));
    }

    [Fact]
    public void Formulas_group_as_they_do_in_CSharp()
    {
        var (a, b) = (Variable("a"), Variable("b"));
        var builder = new ModelBuilder();
        builder.Define(Variable("z"), Vector(
            a - (b - 1), a / (b * 2), -(a + b) * -2, -(-a), (a < -1)
                + ((a >= b) <= 0), Pow(-2, b - 1), 1 / (Quantity)double.NegativeInfinity,
            IfElse(a > b, Exp(Log(Sqrt(a * 6))), 0), InverseLogit(0), Call(
                "sum", Vector(1e-30, a, b)[Range(b - 1, b)]), (2 * Vector(a, b))[2]));

        var graph = builder.Build().Unroll(TestModel.Data("a=6; b=3"));

        Assert.Equal([4, 1, 18, 6, 0, 4, 0, 6, 0.5, 9, 6], graph.Of("z", graph.KnownValues()), (x, y) => Math.Abs(x - y) < 1e-12);
    }

    [Fact]
    public void Laws_take_the_arguments_that_they_name()
    {
        Distribution[] laws =
        [
            LogNormal(1, 2), StudentT(1, 2, 3), Gamma(1, 2).Truncated(upper: 4).Truncated(3), Exponential(1), Beta(1, 2),
            Bernoulli(0.5), Binomial(0.5, 2), Poisson(1), NegativeBinomial(0.5, 2), Categorical(Vector(1, 2)),
            Named("dweib", 1, 2).Truncated(1),
        ];

        Assert.Equal(
            "dlnorm(1, pow(2, -2)); dt(1, pow(2, -2), 3); dgamma(1, 2) T(3, 4); dexp(1); dbeta(1, 2); dbern(0.5); "
                + "dbin(0.5, 2); dpois(1); dnegbin(0.5, 2); dcat(c(1, 2)); dweib(1, 2) T(1, )",
            string.Join<Distribution>("; ", laws));
    }

    [Fact]
    public void Loops_nest_and_leave_data_named_t_alone()
    {
        var (builder, x) = (new ModelBuilder(), Variable("x"));
        builder.Loop(1, 2, i => builder.Loop(i, Variable("t") - 1, j => builder.Define(x[i, j], (10 * i) + j + Variable("t"))));

        var graph = builder.Build().Unroll(TestModel.Data("t=3"));

        Assert.Equal([14, double.NaN, 15, 25], graph.Of("x", graph.KnownValues()));
    }

    [Fact]
    public void Custom_functions_and_laws_serve_the_builder_and_BUGS_text_alike()
    {
        var builder = new ModelBuilder();
        builder.Draw(Variable("y"), Gumbel.Of(Saturating.Of(builder.Parameter("a", Exponential(1)), 3)).Truncated(lower: 0));
        var plain = Model.Parse("model { a ~ dexp(1); y ~ dgumbel(saturating(a, 3)) T(0, ) }");
        var data = TestModel.Data("y=2");

        var graph = plain.With(Saturating).With(Gumbel).Unroll(data);

        Assert.Equal(Listing(graph), Listing(builder.Build().Unroll(data)));
        Assert.Equal(
            -1.75 - Math.Exp(-1.75) - Math.Log(1 - Math.Exp(-Math.Exp(0.25))),
            graph.LogDensity(graph.At("a=1"), variable => variable.Name == "y"),
            1e-12);
        Assert.Contains("the law 'dgumbel' is not supported", Assert.Throws<InputException>(() => plain.Unroll(data)).Message);
    }

    [Fact]
    public void A_custom_law_is_drawn_from_by_inverting_its_distribution_function()
    {
        var geometric = new CustomLaw("dgeometric", 1, (x, a) => Math.Log(a[0]) + (x * Math.Log(1 - a[0])))
        {
            IsDiscrete = true,
            Lower = 0,
            Cdf = (x, a) => 1 - Math.Pow(1 - a[0], x + 1),
        };
        var (random, uniforms) = (new RandomStream(1), new RandomStream(1));
        for (int i = 0; i < 50; i++)
        {
            Assert.Equal(3 - Math.Log(-Math.Log(uniforms.Uniform())), Gumbel.Entry.Law.Draw(random, [3]), 1e-9);
            Assert.Equal(Math.Floor(Math.Log(1 - uniforms.Uniform()) / Math.Log(0.7)), geometric.Entry.Law.Draw(random, [0.3]));
        }

        Assert.Equal(double.NaN, geometric.Entry.Law.Draw(random, [-1]));
    }

    [Fact]
    public void A_custom_law_with_only_a_density_starts_in_its_bulk()
    {
        var pole = new CustomLaw("dpole", 1, (x, a) => (-0.5 * Math.Log(x)) - (x / a[0])) { Lower = 0 }.Entry.Law;

        Assert.InRange(pole.Centre([1000]), 250, 1000);
        Assert.Equal(double.NegativeInfinity, pole.LogDensity(-1, [1]).Value);
    }

    [Fact]
    public void Predictions_say_when_they_need_a_distribution_function()
    {
        var model = Model.Parse("model { a ~ dnorm(0, 1); for (t in 1:length(y)) { y[t] ~ dbare(a) } }")
            .With(new CustomLaw("dbare", 1, (x, a) => -Math.Abs(x - a[0])));
        var data = new ModelData().With("y", [1, 2]);
        FitResult fit = model.Fit(data, new FitOptions { Seed = 1, Chains = 1, Warmup = 20, Draws = 20 });

        Func<object>[] predictions = [() => fit.Forecast(1), () => fit.Replicate(), () => model.Simulate(data)];
        Assert.All(
            predictions, predict => Assert.Contains("set the Cdf of dbare", Assert.Throws<InputException>(predict).Message));
    }

    [Theory]
    [InlineData("x ~ dbare(); y ~ dnorm(0, 1)", "model:1:9: set the Cdf of dbare, because x is missing or only predicted")]
    [InlineData("x ~ dbare() T(0, ); y ~ dnorm(x, 1)", "because x is truncated")]
    public void A_fit_says_when_it_needs_a_distribution_function(string statements, string cause)
    {
        var model = Model.Parse($"model {{ {statements} }}").With(new CustomLaw("dbare", 0, (x, _) => -Math.Abs(x)));

        Assert.Contains(cause, Assert.Throws<InputException>(() => model.Fit(new ModelData().With("y", 1))).Message);
    }

    [Fact]
    public void A_density_is_enough_for_a_prior()
    {
        var law = new CustomLaw("dbare", 0, (x, _) => -x) { Lower = 0 };
        var model = Model.Parse("model { x ~ dbare(); y ~ dpois(x) }").With(law);

        var x = model.Fit(new ModelData().With("y", 4), new FitOptions { Seed = 1 })["x"];

        Assert.Equal(5 / 2.0, x.Mean, 4 * x.Mcse);
    }

    [Theory]
    [InlineData("exp")]
    [InlineData("sum")]
    [InlineData("dmnorm")]
    [InlineData("f(x)")]
    public void A_custom_name_must_be_new(string name) =>
        Assert.Throws<ArgumentException>(() => new CustomFunction(name, 1, a => a[0]));

    [Theory]
    [InlineData("a } model {")]
    [InlineData("t.1")]
    public void A_variable_needs_a_name_of_its_own(string name) => Assert.Throws<ArgumentException>(() => Variable(name));

    [Fact]
    public void Two_functions_cannot_share_a_name()
    {
        var builder = new ModelBuilder();
        builder.Define(Variable("a"), Saturating.Of(1, 2) + new CustomFunction("saturating", 1, a => a[0]).Of(1));

        Assert.Contains(
            "two different functions or laws are named 'saturating'", Assert.Throws<InputException>(builder.Build).Message);
    }

    [Fact]
    public void A_formula_that_doubles_without_end_is_refused() => Assert.Contains(
        "too long",
        Assert.Throws<InputException>(
            () => Enumerable.Range(0, 99).Aggregate(Variable("a"), (formula, _) => formula * formula)).Message);

    /// <summary>Everything in a graph but the places of its statements.</summary>
    private static List<string> Listing(NodeGraph graph) =>
    [
        string.Join(' ', graph.Order),
        .. graph.Nodes.Select(
            (node, index) => $"{graph.NameOf(index)} {node.Kind} {node.Value} {node.Law?.Name} {Text(node.Arguments)}"),
    ];

    private static string Text(Expr[] expressions) =>
        string.Join(',', expressions.Select(x => $"{x.Op} {x.Value} {x.Function?.Name}({Text(x.Arguments)})"));
}
