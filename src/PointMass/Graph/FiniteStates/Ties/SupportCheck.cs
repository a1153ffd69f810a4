using PointMass.Distributions;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// Shows by interval arithmetic that a law allows, under any forecast of its totals, every value that it allows under the totals
/// themselves. A correction could not make up for a path that the untied model rules out. It is enough that the arguments are
/// smooth in the forecasts, and valid over their whole range.
/// </summary>
internal sealed class SupportCheck(List<Node> nodes)
{
    private const int LargestArgument = 2000, MostSwitches = 6;

    // Each Bernoulli state is tried at 0 and at 1, which shows that z * a + (1 - z) * b is a probability.
    private readonly List<int> switches = [];
    private int setting, room, forecastsRead;

    /// <summary>Of a total.</summary>
    public ValueRange RangeOfSum(Expr sum)
    {
        (setting, room) = (-1, int.MaxValue);
        return RangeOf(sum);
    }

    /// <param name="tied">A node that reads a total.</param>
    /// <param name="untied">The same with forecasts.</param>
    public bool IsValid(Node tied, Node untied) => untied.Arguments.Index()
        .All(argument => argument.Item == tied.Arguments[argument.Index] || IsValid(tied.Law!, argument.Index, argument.Item));

    private bool IsValid(Law law, int position, Expr argument)
    {
        double greatest = (law, position) switch
        {
            (BernoulliLaw or BinomialLaw, 0) => 1,
            (PoissonLaw or CategoricalLaw, _) => double.PositiveInfinity,
            _ => double.NaN,
        };
        switches.Clear();
        for (setting = 0; setting < 1 << switches.Count; setting++)
        {
            room = LargestArgument;
            if (RangeOf(argument) is var range && !(range.Least >= 0 && range.Greatest <= greatest))
            {
                return false;
            }
        }

        return true;
    }

    private ValueRange RangeOf(Expr expr)
    {
        if (--room < 0 || expr.Arguments.Length == 0)
        {
            return room < 0 ? ValueRange.Unknown : expr.IsConstant ? new(expr.Value, expr.Value) : RangeOfNode(expr.Index);
        }

        if (expr.Function is { } function)
        {
            forecastsRead++;
            return ValueRange.Of(function);
        }

        int before = forecastsRead;
        var first = RangeOf(expr.Arguments[0]);
        if (expr.Op == Op.Select)
        {
            bool isSmooth = forecastsRead == before;
            var (then, otherwise) = (RangeOf(expr.Arguments[1]), RangeOf(expr.Arguments[2]));
            return isSmooth
                ? new(Math.Min(then.Least, otherwise.Least), Math.Max(then.Greatest, otherwise.Greatest)) : ValueRange.Unknown;
        }

        var range = ValueRange.Of(expr.Op, first, expr.Arguments.Length > 1 ? RangeOf(expr.Arguments[1]) : first);
        return expr.Op is Op.Less or Op.LessOrEqual or Op.Equal && forecastsRead > before ? ValueRange.Unknown : range;
    }

    private ValueRange RangeOfNode(int index)
    {
        var node = nodes[index];
        if (node.Kind == NodeKind.Deterministic)
        {
            return RangeOf(node.Definition);
        }

        if (node.Law is BernoulliLaw && setting >= 0 && switches.Count < MostSwitches && !switches.Contains(index))
        {
            switches.Add(index);
        }

        return switches.IndexOf(index) is >= 0 and int bit
            ? new((setting >> bit) & 1, (setting >> bit) & 1) : ValueRange.Of(node);
    }
}
