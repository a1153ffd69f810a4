using System.Runtime.CompilerServices;
using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Compilation;

/// <summary>
/// Writes each row's record for a layer in segments: its cells' own log weights, and the parts of its pairs. They are computed in
/// double precision and kept in single. Not thread-safe.
/// </summary>
internal sealed class SegmentTables
{
    private readonly SegmentLayout layout;
    private readonly RoutineCache cache;
    private readonly int cells;
    private readonly Term[] terms;

    // A row for the sites before the first row, and then one for each row.
    private readonly AlignedBuffer<double> origins, spacings;
    private readonly AlignedBuffer<double> cellNumbers;

    /// <param name="layerTerms">Just one of them is of pairs.</param>
    /// <param name="layout">The segments.</param>
    /// <param name="cells">At each site.</param>
    /// <param name="cache">Where to get the routines.</param>
    public SegmentTables(LayerTerm[] layerTerms, SegmentLayout layout, int cells, RoutineCache cache)
    {
        (this.layout, this.cells, this.cache) = (layout, cells, cache);
        (origins, spacings) = (new((layout.Rows + 1) * layout.Lanes), new((layout.Rows + 1) * layout.Lanes));
        cellNumbers = new([.. Enumerable.Range(0, cells).Select(cell => (double)cell)]);
        var pairs = layerTerms.Single(term => term.IsPair);
        var form = new PairForm(pairs.Role, Extra(pairs, Variable.Middle));
        Weights = form.Weights;
        RecordLength = (Weights.VectorsOfSite + (cells * Weights.VectorsOfCell)) * layout.Lanes;
        var unaries = layerTerms.Where(term => !term.IsPair).OrderByDescending(term => term.Sites.Count).ToList();
        terms = [BindPairs(pairs, form), .. unaries.Select(BindUnaries)];
    }

    /// <summary>The variables beyond a family's leaves.</summary>
    private enum Variable
    {
        Middle,
        IsPresent,
        Cell,
        MiddleCell,
        Origin,
        Spacing,
        ParentOrigin,
        ParentSpacing,
    }

    public PairWeights Weights { get; }

    /// <summary>The numbers in a row's record.</summary>
    public int RecordLength { get; }

    public double Work => terms.Sum(term => term.Work) + (6 * layout.Sites);

    /// <summary>Whether a layer's links are all of one family, and can be weighed in single precision.</summary>
    public static bool CanTake(LayerTerm[] terms) => Array.FindAll(terms, term => term.IsPair) is [var pairs]
        && !VectorOperations.NeedsDoubles(new PairForm(pairs.Role, Extra(pairs, Variable.Middle)).Weights.Spec.Body);

    /// <summary>Where the log weight of a cell lies among the records.</summary>
    public int PlaceOf(int row, int cell) =>
        (row * RecordLength) + ((Weights.VectorsOfSite + (cell * Weights.VectorsOfCell)) * layout.Lanes);

    public void Write(double[] values, IEvenNodes grid, AlignedBuffer<float> records)
    {
        Transpose(grid.Origins, origins.Span);
        Transpose(grid.Spacings, spacings.Span);
        foreach (var (routine, places, instances, _, _) in terms)
        {
            for (int output = 0; output < places.Length; output++)
            {
                routine.SetOutput(output, records.AddressOf(places[output]));
            }

            routine.Prepare(values);
            routine.Run(values, 0, instances);
        }
    }

    private static int Extra(LayerTerm term, Variable variable) => term.Role.Family.Leaves.Length + (int)variable;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Transpose(ReadOnlySpan<double> bySite, Span<double> byRow)
    {
        var (rows, lanes) = (layout.Rows, layout.Lanes);
        for (int lane = 0, first = 0; first < bySite.Length; lane++, first += rows)
        {
            // Each lane starts with the site before its segment.
            int place = lane + (first == 0 ? lanes : 0);
            foreach (double number in bySite[Math.Max(0, first - 1)..Math.Min(first + rows, bySite.Length)])
            {
                byRow[place] = number;
                place += lanes;
            }
        }
    }

    /// <summary>It comes first and goes through every row, so it also clears the cells' own log weights.</summary>
    private Term BindPairs(LayerTerm pairs, PairForm form)
    {
        int PlaceOfPart(int part) =>
            (Weights.Spec.Inputs[part] == Input.Step ? 0 : PlaceOf(0, 0)) + (Weights.PlaceOf(part) * layout.Lanes);
        Expr[] outputs =
            [Expr.Variable(Extra(pairs, Variable.IsPresent)), 0 * Expr.Variable(Extra(pairs, Variable.Cell)), .. form.Parts];
        return Bind(pairs, outputs, [0, PlaceOf(0, 0), .. Enumerable.Range(0, form.Parts.Count).Select(PlaceOfPart)]);
    }

    private Term BindUnaries(LayerTerm unaries)
    {
        var form = new TableForm(unaries.Role.Child, parent: -1, Extra(unaries, Variable.Middle));
        var isPresent = Expr.Variable(Extra(unaries, Variable.IsPresent));
        return Bind(unaries, [Expr.Select(isPresent, form.InBits(unaries.Role.Family.Template), 0)], [PlaceOf(0, 0)]);
    }

    private Term Bind(LayerTerm term, Expr[] outputs, int[] places)
    {
        var (rows, instances) = Entries(term);
        AlignedBuffer<int> rowOfEntry = new(rows);
        AlignedBuffer<double> isPresent = new(Array.ConvertAll(instances, instance => instance < 0 ? 0.0 : 1));
        (Variable Name, Input Input, nint Address)[] supplied =
        [
            (Variable.IsPresent, Input.Lane, isPresent.AddressOf(0)),
            (Variable.Cell, Input.RowOfAllSteps, cellNumbers.AddressOf(0)),
            (Variable.MiddleCell, Input.Uniform, cellNumbers.AddressOf(cells / 2)),
            (Variable.Origin, Input.SiteLane, origins.AddressOf(layout.Lanes)),
            (Variable.Spacing, Input.SiteLane, spacings.AddressOf(layout.Lanes)),
            (Variable.ParentOrigin, Input.SiteLane, origins.AddressOf(0)),
            (Variable.ParentSpacing, Input.SiteLane, spacings.AddressOf(0)),
        ];
        var inputs = new Dictionary<int, Input>();
        Array.ForEach(supplied, variable => inputs[Extra(term, variable.Name)] = variable.Input);
        var routine = new FamilyRoutine(
            term.Role.Family,
            Array.ConvertAll(instances, instance => instance < 0 ? term.Instances[0] : instance),
            Array.ConvertAll(outputs, output => output.Substitute(variable => NodeFor(term, variable))),
            new(Input.Lane, inputs, term.IsPair ? Output.Singles : Output.AddToTable, instances.Length, RowsAtOnce: 1),
            cache);
        Array.ForEach(supplied, variable => routine.Supply(Extra(term, variable.Name), variable.Address));

        var arguments = routine.Arguments;
        (arguments[RoutineSpec.StepCount], arguments[RoutineSpec.Sites]) = (rows.Length, rowOfEntry.AddressOf(0));
        (arguments[RoutineSpec.Stride], arguments[RoutineSpec.LaneCount]) = (layout.Lanes, layout.Lanes);
        (arguments[RoutineSpec.RowCount], arguments[RoutineSpec.RowStride]) = (cells, Weights.VectorsOfCell * layout.Lanes);
        arguments[RoutineSpec.TableSize] = RecordLength;
        double work = 200 + (rows.Length * layout.Segments * (routine.GatherCost + (cells * routine.RowCost)));
        return new Term(routine, places, instances.Length, work, [rowOfEntry, isPresent]);
    }

    /// <summary>The expression for a variable that stands for a node.</summary>
    private static Expr? NodeFor(LayerTerm term, int variable)
    {
        Expr Node(Variable origin, Variable spacing, Variable cell) =>
            Expr.Variable(Extra(term, origin)) + (Expr.Variable(Extra(term, cell)) * Expr.Variable(Extra(term, spacing)));
        return variable == term.Role.Child ? Node(Variable.Origin, Variable.Spacing, Variable.Cell)
            : variable == term.Role.Parent ? Node(Variable.ParentOrigin, Variable.ParentSpacing, Variable.Cell)
            : variable == Extra(term, Variable.Middle) ? Node(Variable.Origin, Variable.Spacing, Variable.MiddleCell)
            : null;
    }

    /// <summary>
    /// Sorts a term's factors into entries, each a row and an instance for every lane, or -1. A row has as many entries as any of
    /// its sites has factors. Pairs have one for every row.
    /// </summary>
    private (int[] Rows, int[] Instances) Entries(LayerTerm term)
    {
        var byRow = new List<int[]>[layout.Rows];
        for (int row = 0; row < byRow.Length; row++)
        {
            byRow[row] = term.IsPair ? [NewEntry()] : [];
        }

        for (int i = 0, repeat = 0; i < term.Sites.Count; i++)
        {
            repeat = i > 0 && term.Sites[i] == term.Sites[i - 1] ? repeat + 1 : 0;
            var (lane, row) = Math.DivRem(term.Sites[i], layout.Rows);
            if (byRow[row].Count == repeat)
            {
                byRow[row].Add(NewEntry());
            }

            byRow[row][repeat][lane] = term.Instances[i];
        }

        return ([.. byRow.SelectMany((entries, row) => Enumerable.Repeat(row, entries.Count))],
            [.. byRow.SelectMany(entries => entries).SelectMany(entry => entry)]);

        int[] NewEntry() => [.. Enumerable.Repeat(-1, layout.Lanes)];
    }

    /// <param name="Routine">Bound to all the term's entries.</param>
    /// <param name="Places">Of its outputs in a record.</param>
    /// <param name="Instances">The lanes of all its entries.</param>
    /// <param name="Work">Rough processor cycles.</param>
    /// <param name="Buffers">What the routine reads by address, which must stay reachable.</param>
    private sealed record Term(FamilyRoutine Routine, int[] Places, int Instances, double Work, object[] Buffers);
}
