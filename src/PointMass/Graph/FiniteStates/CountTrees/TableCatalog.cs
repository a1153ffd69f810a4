using PointMass.Distributions;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>Numbers the distinct tables of some rows.</summary>
internal sealed class TableCatalog(WeightGraph weights)
{
    private const int CountMark = -1, ConstantMark = -2, SlotMark = -3, OneMark = -4;

    private readonly Numbering shapeNumbers = new(), tableNumbers = new();
    private readonly Dictionary<object, int> callees = [];
    private readonly List<TableShape> shapes = [];
    private readonly List<CountTable> tables = [];
    private readonly List<int> code = [], slots = [];

    /// <summary>What stands for the count in the arguments of a law.</summary>
    public static Expr Count { get; } = Expr.Variable(CountMark);

    public CountTable this[int number] => tables[number];

    /// <summary>
    /// The number of the table of an unknown's law or an observation's likelihood; -1 if it is too long to compile.
    /// </summary>
    /// <param name="node">The unknown or the observation.</param>
    /// <param name="arguments">Its arguments, over <see cref="Count"/> and the slots of the weight graph.</param>
    public int NumberOf(in Node node, Expr[] arguments)
    {
        bool isLaw = node.Kind == NodeKind.Unknown;
        Expr[] parts = isLaw ? arguments : [node.Value, .. arguments];
        code.Clear();
        slots.Clear();
        code.AddRange(NumberOfCallee(node.Law!), isLaw ? 1 : 0);
        Array.ForEach(parts, Encode);
        int shape = shapeNumbers.Of(code);
        if (shape == shapes.Count)
        {
            shapes.Add(ShapeOf(node.Law!, parts, isLaw));
        }

        slots.Add(shape);
        int number = tableNumbers.Of(slots);
        if (number == tables.Count)
        {
            tables.Add(new CountTable(shapes[shape], [.. slots[..^1]]));
        }

        return shapes[shape].LogDensity.Length > Family.LongestTemplate / 3 ? -1 : number;
    }

    private int NumberOfCallee(object callee) => callees.TryAdd(callee, callees.Count) ? callees.Count - 1 : callees[callee];

    private void Encode(Expr expr)
    {
        if (expr.Arguments.Length > 0)
        {
            code.AddRange((int)expr.Op, expr.Arguments.Length, expr.Function is null ? 0 : NumberOfCallee(expr.Function));
            bool keepsOne = KeepsOne(expr);
            code.AddRange(keepsOne ? [OneMark] : []);
            Array.ForEach(expr.Arguments[(keepsOne ? 1 : 0)..], Encode);
            return;
        }

        code.Add(expr == Count ? CountMark : expr.IsConstant ? ConstantMark : SlotMark);
        if (expr != Count)
        {
            slots.Add(expr.IsConstant ? weights.Constant(expr.Value) : expr.Index);
        }
    }

    /// <summary>The 1 of <c>1 - q</c> or an inverse logit stays in the shape, where <see cref="Complement"/> reads it.</summary>
    private static bool KeepsOne(Expr expr) =>
        expr is { Op: Op.Subtract or Op.Divide or Op.Add, Arguments: [{ IsConstant: true, Value: 1 }, _] };

    /// <summary>Other constants are inputs too, so that all observations of a statement have one shape.</summary>
    private static TableShape ShapeOf(Law law, Expr[] parts, bool isLaw)
    {
        var varies = new List<bool>();
        var written = Array.ConvertAll(parts, Write);
        var logDensity =
            isLaw ? law.LogDensity(Expr.Variable(TableShape.Count), written) : law.LogDensity(written[0], written.AsSpan(1));
        return new TableShape(logDensity.Plain(), [.. varies], isLaw)
        {
            IsUnimodal = isLaw ? Unimodality.HasGeometricTail(law) : Unimodality.OfLikelihood(law, written[1..]),
            IsDiscrete = law.IsDiscrete,
        };

        Expr Write(Expr expr)
        {
            if (expr == Count)
            {
                return Expr.Variable(isLaw ? TableShape.Parent : TableShape.Count);
            }

            if (expr.Arguments.Length > 0)
            {
                return expr.With(
                    KeepsOne(expr) ? [expr.Arguments[0], Write(expr.Arguments[1])] : Array.ConvertAll(expr.Arguments, Write));
            }

            varies.Add(!expr.IsConstant);
            return Expr.Variable(TableShape.FirstInput + varies.Count - 1);
        }
    }
}
