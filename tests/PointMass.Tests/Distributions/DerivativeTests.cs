using MathNet.Numerics;
using PointMass.Distributions;
using PointMass.Symbolic;
using static PointMass.Symbolic.Expr;

namespace PointMass.Tests.Distributions;

public class DerivativeTests
{
    private static readonly Expr X = Variable(0), Y = Variable(1);

    [Fact]
    public void First_and_second_derivatives_match_differences()
    {
        Expr[] functions =
        [
            LogAddExp(X * Y, -Square(X / Y)) + Power(X, Y) - Sqrt(Abs(X - 3)) + Max(Exp(X), FiniteLog(Y)),
            Select(Less(X, Y), Log(Y), X) + Require(X) + Min(X, X), LogGamma(X * Y) + LogFactorial(9 * X), LogPhi(X - (4 * Y)),
            Apply(Op.LogNormalMass, X, X * Y), Apply(Op.Probit, X / Y), Functions.Find("pgamma")!.Apply([X, Y, 1]),
            .. "sin cos tan sinh tanh asin acos atan asinh atanh".Split(' ').Select(name => Functions.Find(name)!.Apply([X / Y])),
            Functions.Find("acosh")!.Apply([X * Y]),
        ];
        foreach (var function in functions.SelectMany(function => Derivative.Gradient(function).Values.Prepend(function)))
        {
            foreach (var (variable, slope) in Derivative.Gradient(function))
            {
                double dx = variable == 0 ? 1e-4 : 0, dy = 1e-4 - dx;
                double difference = (function.Evaluate([1.3 + dx, 2.1 + dy]) - function.Evaluate([1.3 - dx, 2.1 - dy])) / 2e-4;
                Assert.Equal(difference, slope.Evaluate([1.3, 2.1]), 1e-5);
            }
        }
    }

    [Fact]
    public void The_derivatives_of_log_gamma_are_exact()
    {
        var first = Derivative.Gradient(LogGamma(X))[0];
        Assert.All([1e-3, 0.5, 1, 7.9, 8, 1e6], x => Assert.Equal(SpecialFunctions.DiGamma(x), first.Evaluate([x]), 1e-12));
        Assert.Equal(Math.PI * Math.PI / 6, Derivative.Gradient(first)[0].Evaluate([1]), 1e-14);
    }

    [Fact]
    public void A_derivative_is_finite_wherever_the_function_is()
    {
        (Expr Function, double Slope)[] atZero =
        [
            (X + Select(Less(0, X), Log(X) * Sqrt(X - 1), 0), 1), (X + Power(X, Y), 1), (X + Power(X, Y - 2), 1),
            (X + Sqrt(Square(X)), 1), (X + (1 / (1 + Exp(X + 800))), 1), (X + ((Y - 2) * Power(X, 0.3)), 1),
            (X + Max(1, -1 / Abs(X)), 1), (X + LogAddExp(Y, Log(X * X)), 1), (X + Power(X - 1, Y), -1),
        ];
        foreach (var (function, slope) in atZero)
        {
            var gradient = Derivative.Gradient(function);
            Assert.Equal(slope, gradient[0].Evaluate([0, 2]), 1e-12);
            Assert.All(gradient.Values, first => Assert.True(double.IsFinite(first.Evaluate([0, 2]))));
            Assert.All(Derivative.Gradient(gradient[0]).Values, second => Assert.False(double.IsNaN(second.Evaluate([0, 2]))));
        }
    }
}
