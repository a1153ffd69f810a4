using System.Runtime.CompilerServices;
using PointMass.Compilation;
using PointMass.Distributions;
using PointMass.Symbolic;

namespace PointMass.Moves;

/// <summary>The unknowns that NUTS moves, and the form of each one's coordinate.</summary>
/// <param name="Positions">Their places among the graph's unknowns, in rising order.</param>
/// <param name="Weights">For each, how far it is non-centred.</param>
/// <param name="Centres">For each, a typical value.</param>
internal sealed record Coordinates(int[] Positions, double[] Weights, double[] Centres)
{
    public int Count => Positions.Length;
}

/// <summary>
/// The change of variables between some unknowns and unconstrained coordinates, as programs. Unknowns come and go as a vector in
/// the order of the graph's; those that are not moved are only read. Not thread-safe.
/// </summary>
internal sealed class Reparametrisation
{
    private readonly int[] positions;
    private readonly Map forward, inverse;
    private readonly int logJacobian;
    private readonly double[] adjoints;

    public Reparametrisation(CoordinateForms forms, Coordinates coordinates, RoutineCache routines)
    {
        positions = coordinates.Positions;
        (forward, inverse) = (new Map(forms, positions.Length), new Map(forms, positions.Length));
        var logJacobians = new List<Expr>();
        foreach (var (i, position) in positions.Index())
        {
            var form = forms.Of(position, Map.Input(position), coordinates.Weights[i], coordinates.Centres[i]);
            forward.SlotOfUnknown[position] = forward.Outputs[i] = forward.Graph.Add(form.Value);
            inverse.Outputs[i] = inverse.Graph.Add(form.Inverse);
            logJacobians.AddRange(form.LogJacobian.IsConstant ? [] : [form.LogJacobian]);
        }

        logJacobian = forward.Graph.Add(Expr.Sum([.. logJacobians]));
        forward.Finish(routines);
        inverse.Finish(routines);
        adjoints = new double[forward.Registers.Length];
    }

    /// <summary>Rough processor cycles to go forwards and pull a gradient back.</summary>
    public double Work => (2.5 * forward.Program.Work) + (6 * positions.Length);

    /// <summary>Finds the coordinates of some values, and holds the unknowns that are not moved at theirs.</summary>
    public void ToCoordinates(double[] unknowns, double[] point)
    {
        unknowns.CopyTo(forward.Registers, 0);
        unknowns.CopyTo(inverse.Registers, 0);
        inverse.Run(point);
    }

    /// <summary>Writes the moved unknowns, one for each coordinate, and returns the log Jacobian up to a constant.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double FromCoordinates(double[] point, double[] moved)
    {
        double[] registers = forward.Registers;
        for (int i = 0; i < positions.Length; i++)
        {
            registers[positions[i]] = point[i];
        }

        forward.Run(moved);
        return registers[logJacobian];
    }

    /// <summary>
    /// Turns a gradient by the moved unknowns into that by the coordinates, with the log Jacobian's added, at the point last
    /// given to <see cref="FromCoordinates"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void PullBack(double[] gradient)
    {
        int[] outputs = forward.Outputs;
        for (int i = 0; i < outputs.Length; i++)
        {
            adjoints[outputs[i]] += gradient[i];
        }

        adjoints[logJacobian]++;
        forward.Program.Reverse(forward.Registers, adjoints);
        for (int i = 0; i < positions.Length; i++)
        {
            (gradient[i], adjoints[positions[i]]) = (adjoints[positions[i]], 0);
        }
    }

    /// <summary>
    /// One direction: a graph with an input for each unknown, into which the chain's stored operations are copied.
    /// </summary>
    private sealed class Map
    {
        private readonly CoordinateForms forms;
        private readonly Dictionary<int, int> copies = [];

        public Map(CoordinateForms forms, int outputCount)
        {
            (this.forms, SlotOfUnknown, Outputs) =
                (forms, [.. Enumerable.Range(0, forms.Graph.Unknowns.Count)], new int[outputCount]);
            Graph = new OperationGraph(SlotOfUnknown.Length, SlotOf);
        }

        public OperationGraph Graph { get; }

        /// <summary>By position: what holds the unknown's value. At first that is its input.</summary>
        public int[] SlotOfUnknown { get; }

        public int[] Outputs { get; }

        public double[] Registers { get; private set; } = [];

        public OperationProgram Program { get; private set; } = null!;

        /// <summary>An input itself, told from the chain's slots by its negative number.</summary>
        public static Expr Input(int position) => Expr.Variable(~position);

        public void Finish(RoutineCache routines)
        {
            (Registers, Program) = (new double[Graph.SlotCount], new OperationProgram(Graph, Graph.All, routines));
            Graph.WriteConstants(Registers);
            Graph.Finish();
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run(double[] results)
        {
            var (registers, outputs) = (Registers, Outputs);
            Program.Run(registers);
            for (int i = 0; i < outputs.Length; i++)
            {
                results[i] = registers[outputs[i]];
            }
        }

        private int SlotOf(int variable) =>
            variable < 0 ? ~variable
            : variable < forms.Graph.Stored.FirstSlot ? SlotOfUnknown[forms.PositionOf(variable)]
            : copies.TryGetValue(variable, out int copy) ? copy
            : copies[variable] = Graph.Add(forms.Graph.Stored.DefinitionOf(variable));
    }
}
