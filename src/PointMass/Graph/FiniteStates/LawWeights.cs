using MathNet.Numerics;
using PointMass.Distributions;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// A density as a probability times the exponential of a log part. Both are slots of a <see cref="WeightGraph"/>.
/// </summary>
/// <param name="Probability">A product of probabilities.</param>
/// <param name="LogPart">The log of what could underflow or overflow if it were multiplied in.</param>
/// <param name="Factors">How many probabilities the product has. One that is known to be tiny counts as several.</param>
internal readonly record struct Weight(int Probability, int LogPart, int Factors)
{
    public static Weight Certain(WeightGraph graph) => new(graph.One, graph.Zero, 0);

    /// <summary>The same density, all in its log part.</summary>
    public Weight OnLogs(WeightGraph graph) => new(graph.One, graph.Plus(LogPart, graph.Apply(Op.Log, Probability)), 0);
}

/// <summary>
/// The density of a law at given slots. The Bernoulli, categorical and small binomial laws take no logarithm. Invalid arguments
/// give a weight of zero, and what constants make impossible gives the constant zero.
/// </summary>
internal sealed class LawWeights(WeightGraph graph)
{
    /// <summary>A product of more probabilities than this is moved to the log scale before it can underflow.</summary>
    public const int MostFactors = 20;

    private const int MostTrials = 10;

    // The range of a double, shared among the factors of a product.
    private const double DigitsPerFactor = 300.0 / MostFactors;

    private Weight Impossible => new(graph.Zero, graph.Zero, 0);

    public Weight Of(Law law, int value, ReadOnlySpan<int> arguments)
    {
        Weight? product = (law, graph.Operations.ConstantAt(value)) switch
        {
            (BernoulliLaw, { } x) => Binomial(x, arguments[0], 1),
            (BinomialLaw, { } x) when graph.Operations.ConstantAt(arguments[1]) is <= MostTrials and var size
                && double.IsInteger(size) => Binomial(x, arguments[0], (int)size),
            (CategoricalLaw, { } x) => Categorical(x, arguments),
            (TiltLaw, _) => new(graph.Apply(Op.Exp, arguments[0]), graph.Zero, 0),
            _ => null,
        };

        // The plain form of a density is wrong only where a vast shape puts all its mass on the datum itself.
        return product is { Factors: <= MostFactors } inRange
            ? inRange
            : FromLog(law.LogDensity(graph.Read(value), graph.Read(arguments)).Plain());
    }

    public Weight Times(Weight a, Weight b) =>
        new(graph.Times(a.Probability, b.Probability), graph.Plus(a.LogPart, b.LogPart), a.Factors + b.Factors);

    private static bool HasImpossibleTerm(Expr sum) => sum.Op switch
    {
        Op.Constant => double.IsNegativeInfinity(Arithmetic.Possible(sum.Value)),
        Op.Add or Op.Subtract => HasImpossibleTerm(sum.Arguments[0]) || HasImpossibleTerm(sum.Arguments[1]),
        _ => false,
    };

    private Weight Binomial(double successes, int probability, int size)
    {
        if (!(successes >= 0 && successes <= size))
        {
            return Impossible;
        }

        int failure = graph.OneMinus(probability);
        int product = graph.Times(Power(probability, (int)successes), Power(failure, size - (int)successes));
        product = size > 1 ? graph.Times(product, graph.Constant(SpecialFunctions.Binomial(size, (int)successes))) : product;
        int factors = ((int)successes * FactorsIn(probability)) + ((size - (int)successes) * FactorsIn(failure));
        return new(ZeroIfNegative(ZeroIfNegative(product, probability), failure), graph.Zero, factors);
    }

    private Weight Categorical(double category, ReadOnlySpan<int> weights)
    {
        if (!(category >= 1 && category <= weights.Length) || weights[(int)category - 1] == graph.Zero)
        {
            return Impossible;
        }

        int total = graph.Zero, least = -1;
        foreach (int weight in weights)
        {
            total = graph.Plus(total, weight);
            least = graph.RangeOf(weight).Least >= 0 ? least : least < 0 ? weight : graph.Apply(Op.Min, least, weight);
        }

        int share = graph.Apply(Op.Divide, weights[(int)category - 1], total);
        share = graph.RangeOf(total).Least > 0 ? share : graph.Apply(Op.Select, total, share, graph.Zero);
        return new(least < 0 ? share : ZeroIfNegative(share, least), graph.Zero, FactorsIn(weights[(int)category - 1]));
    }

    private int FactorsIn(int probability) => graph.RangeOf(probability).Greatest is > 0 and < 1 and var greatest
        ? 1 + (int)(-Math.Log10(greatest) / DigitsPerFactor)
        : 1;

    private Weight FromLog(Expr logDensity) => HasImpossibleTerm(logDensity)
        ? Impossible
        : new(graph.One, graph.Operations.Add(Expr.Possible(logDensity)), 0);

    private int Power(int slot, int exponent) => exponent == 0 ? graph.One : graph.Times(Power(slot, exponent - 1), slot);

    private int ZeroIfNegative(int result, int checkedSlot) => graph.RangeOf(checkedSlot).Least >= 0
        ? result
        : graph.Apply(Op.Select, graph.Apply(Op.LessOrEqual, graph.Zero, checkedSlot), result, graph.Zero);
}
