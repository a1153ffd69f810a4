using System.Runtime.InteropServices;
using PointMass.Distributions;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>One value of a step's state.</summary>
/// <param name="Value">The value.</param>
/// <param name="Chance">The slot of its probability under its own law.</param>
/// <param name="Weight">The rest of the step's weight, which is often the same after every memory.</param>
/// <param name="Next">The number of the memory that it leaves for the next step.</param>
internal readonly record struct Transition(int Value, int Chance, Weight Weight, int Next);

/// <summary>The possible values of a step's state after one memory.</summary>
/// <param name="Transitions">Those that constants do not rule out.</param>
/// <param name="Obstacle">What ruled the others out.</param>
internal readonly record struct Outcomes(Transition[] Transitions, Obstacle Obstacle);

/// <summary>The latest of a step's factors that ruled a value of its state out, and the values that were tried.</summary>
internal readonly record struct Obstacle(int Factor, int Lowest, int Highest)
{
    public static Obstacle None => new(0, int.MaxValue, int.MinValue);

    public Obstacle With(Obstacle other) =>
        new(Math.Max(Factor, other.Factor), Math.Min(Lowest, other.Lowest), Math.Max(Highest, other.Highest));
}

/// <summary>
/// The distinct steps of all rows, and their transitions. A step gives one state a value, and weighs the factors that this
/// completes. Its <em>memory</em> is the list of values that later steps need from earlier ones: the state of the hidden Markov
/// model. For a plain chain that is the last state; for <c>prod(1 - z[i, 1:t])</c> it also holds the partial products.
/// </summary>
/// <remarks>
/// A step is a list of integers. An operand is a slot of the weight graph, or the complement of a register. The registers are the
/// memory, the state, and then each operation's result. The list has three parts, each preceded by its number of items:
/// operations (the code, the function if it is a call, and the operands); factors (the law, and the operands, of which the first
/// is the value), starting with the state's own; and the operands of the next memory. Operands are preceded by their number.
/// </remarks>
internal sealed class StepTable(WeightGraph graph)
{
    /// <summary>The most values that one state may take.</summary>
    public const int MostValues = 32;

    private readonly LawWeights weights = new(graph);
    private readonly Numbering steps = new(), memories = new();
    private readonly Dictionary<long, Outcomes> known = [];
    private readonly List<object> callees = [];
    private readonly Dictionary<object, int> calleeNumbers = [];
    private readonly List<int> registers = [], operands = [];
    private readonly List<Transition> transitions = [];
    private int[] code = [];
    private int position;

    /// <summary>The memory before a row's first step.</summary>
    public int EmptyMemory => memories.Of([]);

    public int NumberOfStep(List<int> step) => steps.Of(step);

    /// <summary>The number by which a step refers to a law or a function.</summary>
    public int NumberOfCallee(object callee)
    {
        if (calleeNumbers.TryAdd(callee, callees.Count))
        {
            callees.Add(callee);
        }

        return calleeNumbers[callee];
    }

    /// <summary>Null if the state's values are not few and fixed.</summary>
    public Outcomes? After(int memory, int step)
    {
        // Multiplying by an odd number keeps keys apart, and spreads them over a hash code that only folds their halves.
        long key = (((long)step << 32) + memory) * 0x2545F4914F6CDD1D;
        return known.TryGetValue(key, out var outcomes) ? outcomes
            : Enumerate(memories[memory], steps[step]) is { } found ? known[key] = found
            : null;
    }

    private Outcomes? Enumerate(int[] memory, int[] step)
    {
        code = step;
        RunOperations(memory, graph.Zero);
        position++;
        var (lower, upper) = ((Law)callees[code[position++]]).Support(graph.Read(ReadOperands()[1..]));
        if (!lower.IsConstant || !upper.IsConstant || !(upper.Value - lower.Value < MostValues && Math.Abs(lower.Value) < 1e9))
        {
            return null;
        }

        transitions.Clear();
        var obstacle = Obstacle.None;
        for (int value = (int)Math.Ceiling(lower.Value); value <= upper.Value; value++)
        {
            RunOperations(memory, graph.Constant(value));
            if (TryWeigh(out int chance, out var weight, out int factor))
            {
                ReadOperands();
                transitions.Add(new Transition(value, chance, weight, memories.Of(operands)));
            }
            else
            {
                obstacle = obstacle.With(new(factor, value, value));
            }
        }

        return new Outcomes([.. transitions], obstacle);
    }

    private void RunOperations(int[] memory, int state)
    {
        registers.Clear();
        registers.AddRange(memory);
        registers.Add(state);
        position = 0;
        for (int count = code[position++]; count > 0; count--)
        {
            var op = (Op)code[position++];
            var function = op == Op.Call ? (ScalarFunction)callees[code[position++]] : null;
            var read = ReadOperands();
            registers.Add(function is null
                ? graph.Apply(op, read[0], read.Length > 1 ? read[1] : -1, read.Length > 2 ? read[2] : -1)
                : graph.Call(function, read));
        }
    }

    private bool TryWeigh(out int chance, out Weight product, out int factor)
    {
        (chance, product) = (graph.One, Weight.Certain(graph));
        int count = code[position++];
        for (factor = 0; factor < count; factor++)
        {
            var law = (Law)callees[code[position++]];
            var read = ReadOperands();
            var weight = weights.Of(law, read[0], read[1..]);
            if (weight.Probability == graph.Zero)
            {
                return false;
            }

            (chance, product) = factor == 0
                ? (weight.Probability, weight with { Probability = graph.One })
                : product.Factors + weight.Factors <= LawWeights.MostFactors ? (chance, weights.Times(product, weight))
                : (graph.One, weights.Times(weights.Times(product, new(chance, graph.Zero, 0)).OnLogs(graph), weight));
        }

        return true;
    }

    private ReadOnlySpan<int> ReadOperands()
    {
        operands.Clear();
        for (int count = code[position++]; count > 0; count--)
        {
            int operand = code[position++];
            operands.Add(operand >= 0 ? operand : registers[~operand]);
        }

        return CollectionsMarshal.AsSpan(operands);
    }
}
