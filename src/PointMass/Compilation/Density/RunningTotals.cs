using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PointMass.Graph;
using PointMass.Numerics;

namespace PointMass.Compilation;

/// <summary>
/// Keeps <see cref="SharedTotals"/> up to date through a sweep. The proposed terms of a colour's units are computed side by side,
/// and then tried one unit at a time. A total is always the units so far, this one and those to come: nothing is subtracted, so
/// a small total keeps its digits when a large term leaves it. Not thread-safe.
/// </summary>
internal sealed class RunningTotals
{
    private readonly int[] slots;
    private readonly Rows all;
    private readonly Rows[] colours;
    private readonly LogFullConditional readers;
    private readonly OperationProgram recomputation;

    // Tables with a column for each total. The first has a row for each unit, and the others one for each site of a colour.
    private readonly double[] terms, proposed, toCome;
    private readonly double[] soFar, totals;
    private Rows colour;
    private double logDensity, proposedLogDensity;

    /// <param name="model">The posterior.</param>
    /// <param name="shared">Its totals.</param>
    /// <param name="colours">The slot of each site. One that is in no term must be alone in its colour.</param>
    public RunningTotals(CompiledGraph model, SharedTotals shared, int[][] colours)
    {
        int[] moved = [.. colours.SelectMany(sites => sites).Distinct()];
        (slots, soFar, totals) = (shared.Slots, new double[shared.Slots.Length], new double[shared.Slots.Length]);
        colour = all = new Rows(shared, [.. Enumerable.Range(0, shared.Units)], model.Routines);
        this.colours = Array.ConvertAll(colours, sites =>
            new Rows(shared, [.. sites.Select(shared.UnitOf).Where(unit => unit >= 0)], model.Routines));
        readers = new(
            model with { Graph = shared.ReadersOf(model.Graph) }, [.. slots, .. moved.Where(slot => shared.UnitOf(slot) < 0)]);
        recomputation = new(model.Graph.Stored, model.Graph.Stored.Downstream(moved), model.Routines);
        int most = colours.Max(sites => sites.Length);
        (terms, proposed) = (new double[shared.Units * slots.Length], new double[most * slots.Length]);
        toCome = new double[proposed.Length];
        Work = all.Work + recomputation.Work + this.colours.Sum(own => own.Work + (own.Units is [] ? 0 : 0.3 * terms.Length))
            + (colours.Sum(sites => sites.Length) * (readers.Work + (2.5 * slots.Length)));
    }

    /// <summary>Rough processor cycles for a sweep.</summary>
    public double Work { get; }

    public void BeginSweep(double[] values)
    {
        all.Evaluate(values, terms);
        logDensity = readers.TotalIfSettled(values);
    }

    /// <summary>Call once all the colour's sites hold their proposals.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void BeginColour(double[] values, int number)
    {
        if ((colour = colours[number]).Units is not [_, ..] units)
        {
            return;
        }

        colour.Evaluate(values, proposed);
        Array.Clear(soFar);
        foreach (int unit in colour.Others)
        {
            Spans.Add(soFar, Row(terms, unit), soFar);
        }

        Row(toCome, units.Length - 1).Clear();
        for (int site = units.Length - 1; site > 0; site--)
        {
            Spans.Add(Row(toCome, site), Row(terms, units[site]), Row(toCome, site - 1));
        }
    }

    /// <summary>The change that the next site's proposal makes in the log density of the totals' readers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Try(double[] values, int site)
    {
        if (colour.Units is [_, ..] units)
        {
            if (MemoryMarshal.AsBytes(Row(proposed, site)).SequenceEqual(MemoryMarshal.AsBytes(Row(terms, units[site]))))
            {
                proposedLogDensity = logDensity;
                return 0;
            }

            Spans.Add(soFar, Row(toCome, site), totals);
            Spans.Add(totals, Row(proposed, site), totals);
            Spans.Scatter(totals, slots, values);
        }

        proposedLogDensity = readers.Total(values);
        return proposedLogDensity - logDensity;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Decide(int site, bool isAccepted)
    {
        logDensity = isAccepted ? proposedLogDensity : logDensity;
        if (colour.Units is [_, ..] units)
        {
            if (isAccepted)
            {
                Row(proposed, site).CopyTo(Row(terms, units[site]));
            }

            Spans.Add(soFar, Row(terms, units[site]), soFar);
        }
    }

    /// <summary>Call once the sites that were refused have their old values again.</summary>
    public void EndColour(double[] values)
    {
        if (colour.Units is [_, ..])
        {
            Spans.Scatter(soFar, slots, values);
        }

        readers.Settle(values);
    }

    /// <summary>Brings the stored operations within the totals up to date.</summary>
    public void EndSweep(double[] values) => recomputation.Run(values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<double> Row(double[] table, int row) => table.AsSpan(row * slots.Length, slots.Length);

    /// <summary>The terms of some units.</summary>
    private sealed class Rows
    {
        private readonly (Batch Batch, Places[] Cells)[] parts;
        private readonly int length;

        public Rows(SharedTotals shared, int[] units, RoutineCache routines)
        {
            var (width, rowOf) = (shared.Slots.Length, units.Index().ToDictionary(own => own.Item, own => own.Index));
            (Units, Others, length) = (units, [.. Enumerable.Range(0, shared.Units).Except(units)], units.Length * width);
            int CellOf(int node) => (rowOf[node / width] * width) + (node % width);
            parts =
            [
                .. from family in units is [] ? [] : shared.Terms
                   let own = Enumerable.Range(0, family.Count).Where(i => rowOf.ContainsKey(family.Nodes[i] / width)).ToArray()
                   where own.Length > 0
                   let cells = new Places(Array.ConvertAll(own, instance => CellOf(family.Nodes[instance])))
                   select (new Batch(routines.FusedCodeOf(family).Value, own), new[] { cells }),
            ];
        }

        public int[] Units { get; }

        public int[] Others { get; }

        public double Work => parts.Sum(part => part.Batch.Work);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Evaluate(double[] values, double[] table)
        {
            Array.Clear(table, 0, length);
            foreach (var (batch, cells) in parts)
            {
                batch.AddAll(values, cells, table);
            }
        }
    }
}
