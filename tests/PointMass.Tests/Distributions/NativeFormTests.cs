using PointMass.Distributions;
using PointMass.Symbolic;
using PointMass.Tests.Graph;

namespace PointMass.Tests.Distributions;

/// <summary>The forms that keep a density cheap must be small, and give the values of the plain ones.</summary>
public class NativeFormTests
{
    [Fact]
    public void A_longer_product_extends_a_shorter_one()
    {
        Expr[] terms = [.. Enumerable.Range(0, 200).Select(Expr.Variable)];
        var products = new Tape([.. Enumerable.Range(1, 200).Select(length => Expr.Fold(terms.AsSpan(0, length), Op.Multiply))]);

        Assert.InRange(products.Instructions.Count(step => step.Op == Op.Multiply), 199, 2 * 200);
    }

    [Fact]
    public void Equal_wide_rows_of_weights_are_one_table()
    {
        var graph = TestModel.Unroll("for (k in 1:5000) { w[k] <- k }; for (t in 1:2) { z[t] ~ dcat(w[]) }; a <- w[z[1]]");
        var densities = graph.Find("z")!.Nodes
            .Select(z => graph.Nodes[z].Law!.LogDensity(Expr.Variable(0), graph.Nodes[z].Arguments)).ToArray();

        Assert.Equal(new Tape(densities[0]), new Tape(densities[1]));
        Assert.InRange(densities[0].Size + graph.Nodes[graph.Node("a")].Definition.Size, 1, 50);
        Assert.Equal(Math.Log(4321 / (2500.0 * 5001)), densities[0].Evaluate([4321]), 1e-12);
        Assert.Equal(double.NegativeInfinity, densities[0].Evaluate([5001]));
        Assert.Equal([5000], graph.Of("a", graph.At("z=5000,1")));
        Assert.Equal([double.NaN], graph.Of("a", graph.At("z=0,1")));
    }

    [Fact]
    public void A_cell_of_an_observed_multinomial_needs_only_its_own_weight()
    {
        var graph = TestModel.Unroll("for (i in 1:3) { p[i] ~ dexp(1) }; x ~ dmulti(p, 5)", "x=2,0,3");

        Assert.Equal(["p[1]"], graph.ParentsOf("x[1]"));
        Assert.Equal(double.NegativeInfinity, graph.LogDensity(graph.At("p=1,-0.1,1"), variable => variable.Name == "x"));
        Assert.Equal(double.NegativeInfinity, graph.LogDensity(graph.At("p=0,0,0"), variable => variable.Name == "x"));
    }

    [Theory]
    [InlineData("dnorm", 1.0, 4.0)]
    [InlineData("dlnorm", 0.3, 2.0)]
    [InlineData("dlogis", 1.0, 3.0)]
    [InlineData("dexp", 2.0)]
    [InlineData("dexp", 1e-9)]
    [InlineData("dweib", 1.5, 0.7)]
    [InlineData("dpar", 2.0, 0.8)]
    [InlineData("dunif", 0.7, 40.0)]
    public void Closed_forms_of_a_truncated_mass_match_the_tails(string name, params double[] arguments)
    {
        var law = Laws.Find(name)!.Law;
        const double None = double.PositiveInfinity;
        foreach (var (lower, upper) in new[] { (-1, 2), (0.9, 1.1), (30, 31), (-500, 500), (2, None), (-None, 1) })
        {
            var mass = law.LogMass(
                lower == -None ? null : Expr.Constant(lower), upper == None ? null : Expr.Constant(upper),
                Table.Variables(arguments.Length))!;
            double expected = law.Tails(lower, arguments).Until(law.Tails(upper, arguments));

            Assert.DoesNotContain(new Tape(mass).Instructions, step => step.Op == Op.Call);
            Assert.Equal(expected, mass.Evaluate(arguments), 1e-10);
        }
    }
}
