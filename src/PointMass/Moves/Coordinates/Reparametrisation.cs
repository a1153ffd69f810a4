using System.Runtime.CompilerServices;
using PointMass.Compilation;
using PointMass.Graph;
using PointMass.Symbolic;

namespace PointMass.Moves;

/// <summary>The unknowns that NUTS moves, and the form of each one's coordinate.</summary>
/// <param name="Positions">Their places in the <see cref="TriangularOrder"/>, in rising order.</param>
/// <param name="Centrings">The form of each.</param>
/// <param name="Centres">For each, a typical value.</param>
internal sealed record Coordinates(int[] Positions, Centring[] Centrings, double[] Centres)
{
    /// <summary>For each, the likelihood that its partly centred form would allow for.</summary>
    public Parabola[] Likelihoods { get; init; } = new Parabola[Positions.Length];

    /// <summary>
    /// The places of the counts that have no coordinate, but <see cref="CoordinateForms.Following">follow</see> those that do.
    /// </summary>
    public int[] Followers { get; init; } = [];

    /// <summary>They give the unknowns of the form <see cref="Centring.Ridge"/>.</summary>
    public Ridge[] Ridges { get; init; } = [];

    /// <summary>Every unknown that changes: those with coordinates, and then the followers.</summary>
    public int[] Changed => [.. Positions, .. Followers];

    public Coordinates With(Ridge ridge, TriangularOrder order)
    {
        Centring[] centrings = [.. Centrings];
        Array.ForEach(ridge.Slots, slot => centrings[Array.IndexOf(Positions, order.PositionOf(slot))] = Centring.Ridge);
        return this with { Centrings = centrings, Ridges = [.. Ridges, ridge] };
    }
}

/// <summary>
/// The change of variables between some unknowns and unconstrained coordinates, as programs. Unknowns come and go as a vector in
/// the triangular order; those that are not moved are only read. Not thread-safe.
/// </summary>
internal sealed class Reparametrisation
{
    private readonly int[] positions, followers;
    private readonly Map forward, inverse;
    private readonly int logJacobian;
    private readonly double[] adjoints, inverted;
    private readonly RoutineCache routines;
    private bool isFused;

    public Reparametrisation(CoordinateForms forms, Coordinates coordinates, RoutineCache routines)
    {
        (positions, followers, this.routines) = (coordinates.Positions, coordinates.Followers, routines);
        int[] changed = coordinates.Changed;
        (forward, inverse, inverted) =
            (new Map(forms, changed.Length), new Map(forms, changed.Length), new double[changed.Length]);
        var logJacobians = new List<Expr>();
        Array.ForEach(coordinates.Ridges, ridge => inverse.Replace(ridge, form => form.Inverse));
        foreach (var (i, position) in changed.Index().OrderBy(unknown => unknown.Item))
        {
            var form = i < positions.Length
                ? forms.Of(
                    position, Map.Input(position), coordinates.Centrings[i], coordinates.Centres[i], coordinates.Likelihoods[i])
                : forms.Following(position, Map.Input(position))!;
            forward.SlotOfUnknown[position] = forward.Graph.Add(form.Value);
            inverse.Outputs[i] = inverse.Graph.Add(form.Inverse);
            logJacobians.AddRange(form.LogJacobian.IsConstant ? [] : [form.LogJacobian]);
        }

        logJacobian = forward.Graph.Add(Expr.Sum([.. logJacobians]));
        foreach (var ridge in coordinates.Ridges)
        {
            foreach (var form in ridge.Forms())
            {
                logJacobian = forward.Graph.Add(new Operation(Op.Add, logJacobian, forward.Graph.Add(form.LogJacobian)));
            }

            forward.Replace(ridge, form => form.Value);
        }

        Array.ConvertAll(changed, position => forward.SlotOfUnknown[position]).CopyTo(forward.Outputs, 0);
        forward.Finish(routines);
        inverse.Finish(routines);
        adjoints = new double[forward.Registers.Length];
    }

    /// <summary>Rough processor cycles to go forwards and pull a gradient back.</summary>
    public double Work => (2.5 * forward.Program.Work) + (6 * positions.Length);

    /// <summary>
    /// Makes the way forwards quicker by a <see cref="Fusion"/>, which pays only for a map that will be much used.
    /// </summary>
    public void Fuse()
    {
        if (!isFused)
        {
            Fusion.Apply(forward.Graph, forward.Outputs.Append(logJacobian), runsWhole: true);
            (forward.Program, isFused) = (new OperationProgram(forward.Graph, forward.Graph.All, routines), true);
        }
    }

    /// <summary>Finds the coordinates of some values, and holds the unknowns that are not moved at theirs.</summary>
    public void ToCoordinates(double[] unknowns, double[] point)
    {
        unknowns.CopyTo(forward.Registers, 0);
        unknowns.CopyTo(inverse.Registers, 0);
        inverse.Run(inverted);
        inverted.AsSpan(0, positions.Length).CopyTo(point);
        for (int i = 0; i < followers.Length; i++)
        {
            forward.Registers[followers[i]] = Math.Round(inverted[positions.Length + i]);
        }
    }

    /// <summary>Writes the unknowns that change, and returns the log Jacobian up to a constant.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double FromCoordinates(double[] point, double[] changed)
    {
        double[] registers = forward.Registers;
        for (int i = 0; i < positions.Length; i++)
        {
            registers[positions[i]] = point[i];
        }

        forward.Run(changed);
        return registers[logJacobian];
    }

    /// <summary>
    /// Turns a gradient by the unknowns that change into that by the coordinates, with the log Jacobian's added, at the point
    /// last given to <see cref="FromCoordinates"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void PullBack(double[] byChanged, double[] gradient)
    {
        int[] outputs = forward.Outputs;
        for (int i = 0; i < outputs.Length; i++)
        {
            adjoints[outputs[i]] += byChanged[i];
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

        public OperationProgram Program { get; set; } = null!;

        /// <summary>An input itself, told from the chain's slots by its negative number.</summary>
        public static Expr Input(int position) => Expr.Variable(~position);

        /// <summary>
        /// From now on a ridge's unknowns stand for a part of their forms, each of which reads them as they were.
        /// </summary>
        public void Replace(Ridge ridge, Func<CoordinateForm, Expr> part)
        {
            int[] results = Array.ConvertAll(ridge.Forms(), form => Graph.Add(part(form)));
            for (int i = 0; i < results.Length; i++)
            {
                SlotOfUnknown[forms.Order.PositionOf(ridge.Slots[i])] = results[i];
            }
        }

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
            : variable < forms.Graph.Stored.FirstSlot ? SlotOfUnknown[forms.Order.PositionOf(variable)]
            : copies.TryGetValue(variable, out int copy) ? copy
            : copies[variable] = Graph.Add(forms.Graph.Stored.DefinitionOf(variable));
    }
}
