using PointMass.Compilation;
using PointMass.Distributions;
using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Inference;

/// <summary>
/// Proposes particles from a grid (Llewellyn, King, Elvira and Ross 2025): a cell by the hidden Markov model's transition from
/// the ancestor's cell and by the present observations, and then a point in the cell. Some particles keep the draw from their own
/// law, which covers all that lies off the grid. Each is weighed by its density over that mixture's. Not thread-safe.
/// </summary>
internal sealed class GridGuide
{
    private const double OwnLawShare = 0.1;

    // A midpoint can miss a narrow density, so this share of each row is spread evenly.
    private const double Floor = 0.02;

    private readonly FactorGraph graph;
    private readonly int cells;
    private readonly ParticleCloud pairs;
    private readonly AlignedBuffer<double> table, densities;
    private readonly LaneRoutine[] onPairs, onParticles;

    public GridGuide(CompiledGraph model, ParticlePlan plan, int cells, int particles)
    {
        (graph, this.cells, pairs) = (model.Graph, cells, new ParticleCloud(plan.Rows, cells * cells));
        (table, densities) = (new(cells * cells), new(particles));
        (onPairs, onParticles) = (Adders(table), Adders(densities));
        (Lows, Highs) = (new double[graph.SlotCount], new double[graph.SlotCount]);
        Work = plan.Filters.SelectMany(stages => stages).Where(Applies).Sum(stage =>
            (25.0 * cells * cells) + (120 * particles)
            + stage.Weights.Concat(stage.Densities).Sum(use => onPairs[use.Form].Work));

        LaneRoutine[] Adders(AlignedBuffer<double> sums) => [.. plan.FactorForms.Select(form =>
        {
            var routine =
                new LaneRoutine(form, [form.Extra(0) + Expr.Possible(form.Family.Template)], 1, sums.Length, model.Routines);
            routine.SetExtra(0, sums.AddressOf(0));
            routine.SetOutput(0, sums.AddressOf(0));
            return routine;
        })];
    }

    /// <summary>By slot: where the state's grid starts.</summary>
    public double[] Lows { get; }

    /// <summary>By slot: where it ends. A state with no range is drawn from its own law alone.</summary>
    public double[] Highs { get; }

    public double Work { get; }

    /// <summary>A stage has a table if it draws one state, and its factors read at most one earlier state.</summary>
    public static bool Applies(Stage stage) => stage is { Slots.Length: 1, Densities.Count: 1, Earlier.Count: <= 1 };

    public void Prepare(double[] values)
    {
        for (int form = 0; form < onPairs.Length; form++)
        {
            onPairs[form].Prepare(values);
            onParticles[form].Prepare(values);
        }
    }

    /// <summary>
    /// Call once the stage's state has been drawn from its own law. Particles before the first keep their values.
    /// </summary>
    public void Redraw(Stage stage, ParticleCloud cloud, Span<double> logWeights, double[] values, int first, RandomStream random)
    {
        if (!Applies(stage) || GridOf(stage.Slots[0]) is not { Width: > 0 } grid)
        {
            return;
        }

        var before = stage.Earlier.Count == 0 ? default : GridOf(stage.Earlier[0]);
        Tabulate(stage, before, grid, values);
        Span<double> drawn = cloud.AsDrawn(stage.Slots[0]);
        var ancestors = stage.Earlier.Count == 0 ? drawn : cloud.AsInherited(stage.Earlier[0]);
        for (int particle = first; particle < drawn.Length; particle++)
        {
            if (random.Uniform() > OwnLawShare)
            {
                drawn[particle] = grid.PointIn(Weights.Draw(random, RowOf(before, ancestors[particle])), random.Uniform());
            }
        }

        densities.Span.Clear();
        cloud.Evaluate(onParticles[stage.Densities[0].Form], stage.Densities[0].Position, values);
        for (int particle = 0; particle < drawn.Length; particle++)
        {
            double cell = grid.CellOf(drawn[particle]);
            double onGrid = cell >= 0 && cell < cells ? RowOf(before, ancestors[particle])[(int)cell] / grid.Width : 0;
            logWeights[particle] += double.IsNegativeInfinity(densities[particle]) ? densities[particle]
                : densities[particle]
                    - Arithmetic.LogAddExp(Math.Log(OwnLawShare) + densities[particle], Math.Log((1 - OwnLawShare) * onGrid));
        }
    }

    private Cells GridOf(int slot)
    {
        bool isCount = graph.UnknownAt(slot)?.IsInteger == true;
        return isCount
            ? new Cells(Math.Floor(Lows[slot]), Math.Ceiling((Math.Ceiling(Highs[slot]) - Math.Floor(Lows[slot]) + 1) / cells),
                IsCount: true)
            : new Cells(Lows[slot], (Highs[slot] - Lows[slot]) / cells, IsCount: false);
    }

    /// <summary>The chances of the cells, after the cell nearest to an ancestor.</summary>
    private Span<double> RowOf(Cells before, double ancestor) =>
        table.Span.Slice(cells * (before.CellOf(ancestor) is > 0 and var cell ? (int)Math.Min(cell, cells - 1) : 0), cells);

    private void Tabulate(Stage stage, Cells before, Cells grid, double[] values)
    {
        pairs.Clear();
        foreach (int slot in stage.Earlier)
        {
            FillMidpoints(slot, before, period: cells);
        }

        FillMidpoints(stage.Slots[0], grid, period: 1);
        table.Span.Clear();
        pairs.Evaluate(onPairs[stage.Densities[0].Form], stage.Densities[0].Position, values);
        foreach (var (form, position) in stage.Weights)
        {
            pairs.Evaluate(onPairs[form], position, values);
        }

        for (int first = 0; first < table.Length; first += cells)
        {
            Normalise(table.Span.Slice(first, cells));
        }
    }

    private void FillMidpoints(int slot, Cells grid, int period)
    {
        pairs.Open(slot);
        var row = pairs.AsDrawn(slot);
        for (int pair = 0; pair < row.Length; pair++)
        {
            row[pair] = grid.PointIn(pair / period % cells, 0.5);
        }
    }

    private static void Normalise(Span<double> logs)
    {
        double most = double.MinValue;
        foreach (double log in logs)
        {
            most = Math.Max(most, log);
        }

        foreach (ref double weight in logs)
        {
            weight = Math.Exp(weight - most) + (Floor / logs.Length);
        }

        double total = Spans.Sum(logs);
        foreach (ref double weight in logs)
        {
            weight /= total;
        }
    }

    /// <summary>Equal cells. Those of a count each hold the same number of whole numbers.</summary>
    private readonly record struct Cells(double Start, double Width, bool IsCount)
    {
        public double CellOf(double value) => Math.Floor((value - Start) / Width);

        public double PointIn(int cell, double share) =>
            Start + (cell * Width) + (IsCount ? Math.Floor(share * Width) : share * Width);
    }
}
