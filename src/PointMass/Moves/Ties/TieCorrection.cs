using PointMass.Compilation;
using PointMass.Graph;

namespace PointMass.Moves;

/// <summary>Makes the moves of an untied model exact for the model with its <see cref="Ties"/>. Belongs to one chain.</summary>
/// <remarks>
/// The chain holds a seed for each row, from which its states are drawn given the parameters, as the untied model would draw
/// them. Its target is the untied posterior of the parameters, times the uniform law of the seeds, times the weight of those
/// states. Under that, parameters and states have their true posterior. A move that is reversible for the first factor is then
/// accepted by the ratio of the weights, and so are new seeds, as in block pseudo-marginal sampling. The same seeds give much the
/// same states at other parameters, so that ratio is near 1 even where the weight itself varies widely.
/// </remarks>
internal sealed class TieCorrection
{
    // While the forecasts are being found, each step takes them this share of the way to the totals.
    private const double SearchGain = 0.3;

    private readonly int[] unknowns;
    private readonly OperationProgram stored;
    private readonly LinearForecast forecast;
    private readonly ulong[] seeds, oldSeeds;

    // The chain's values when it was last weighed.
    private readonly double[] held;
    private TiedRows current, spare;

    public TieCorrection(CompiledGraph model)
    {
        (current, spare, forecast) = (new TiedRows(model), new TiedRows(model), model.Graph.Nodes.Ties!.Forecast);
        (seeds, oldSeeds, held) = (new ulong[current.Count], new ulong[current.Count], model.Graph.NewValues());
        unknowns = [.. model.Graph.Unknowns.Select(unknown => unknown.Slot)];
        stored = new OperationProgram(model.Graph.Stored, model.Graph.Stored.All, model.Routines);
    }

    public int RowCount => seeds.Length;

    /// <summary>Of the chain's states.</summary>
    public double LogWeight { get; private set; }

    /// <summary>
    /// Into which the rows are split to be drawn again. The smaller a batch is, the less it changes the totals.
    /// </summary>
    public int Batches { get; set; } = 2;

    /// <summary>At first nothing is corrected, and the forecasts follow the totals. That is no part of sampling.</summary>
    public bool IsSearching { get; private set; } = true;

    /// <summary>Of the corrections of steps, since it was last cleared.</summary>
    public AcceptanceCounts Counts { get; set; }

    /// <summary>
    /// Whether warm-up has found that too few corrections pass, so that the chain should hold the states instead.
    /// </summary>
    public bool HasFailed { get; set; }

    /// <summary>Rough processor cycles for <see cref="Redraw"/>.</summary>
    public double WorkOfRedrawing => (1.4 * current.WorkOfDrawing) + (Batches * current.WorkOfWeighing);

    /// <summary>The same for what it adds to a <see cref="Step"/>.</summary>
    public double WorkOfStep => current.WorkOfPreparing + current.WorkOfDrawing + current.WorkOfWeighing + WorkOfRedrawing;

    /// <summary>
    /// Takes one step of a move, and undoes it if the correction fails. The parameters can go only so far with their seeds held,
    /// so those are then drawn again.
    /// </summary>
    public AcceptanceCounts Step(IMove move, ChainState state)
    {
        if (!IsSearching && !IsHeld(state.Values))
        {
            Reweigh(state.Values);
        }

        state.RunsBackwards = state.Random.Uniform() < 0.5;
        var counts = move.Step(state);
        if (IsSearching)
        {
            Search(state);
            return counts;
        }

        bool passes = IsHeld(state.Values) || TryCorrect(state);
        Redraw(state);
        return passes ? counts : counts with { Accepted = 0 };
    }

    /// <summary>Proposes new seeds for each batch of rows in turn.</summary>
    public AcceptanceCounts Redraw(ChainState state)
    {
        var counts = default(AcceptanceCounts);
        for (int batch = 0; batch < Batches && !IsSearching; batch++)
        {
            counts += AcceptanceCounts.Of(TryRedraw(batch, state));
        }

        state.Values.CopyTo(held, 0);
        return counts;
    }

    /// <summary>Ends the search. Call it again whenever the forecasts have changed.</summary>
    public void Start(double[] values)
    {
        IsSearching = false;
        stored.Run(values);
        Reweigh(values);
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(Batches);
        writer.WriteRecord(seeds);
        Array.ForEach(forecast.Coefficients, writer.WriteRecord);
    }

    /// <summary>The chain's values must have been restored.</summary>
    public void Restore(BinaryReader reader, double[] values)
    {
        (Batches, IsSearching) = (reader.ReadInt32(), false);
        reader.ReadRecord<ulong[]>().CopyTo(seeds, 0);
        Array.ForEach(forecast.Coefficients, own => reader.ReadRecord<double[]>().CopyTo(own, 0));
        Reweigh(values);
    }

    private bool IsHeld(double[] values)
    {
        foreach (int slot in unknowns)
        {
            if (values[slot] != held[slot])
            {
                return false;
            }
        }

        return true;
    }

    private void Reweigh(double[] values)
    {
        LogWeight = current.DrawAll(values, seeds);
        values.CopyTo(held, 0);
    }

    /// <summary>States that the ties rule out are left by any step. Only the search can have led to them.</summary>
    private bool Accepts(double logWeight, ChainState state) =>
        double.IsNegativeInfinity(LogWeight) || state.Random.Accepts(logWeight - LogWeight);

    private bool TryCorrect(ChainState state)
    {
        double logWeight = spare.DrawAll(state.Values, seeds);
        bool passes = Accepts(logWeight, state);
        Counts += AcceptanceCounts.Of(passes);
        if (passes)
        {
            (current, spare, LogWeight) = (spare, current, logWeight);
        }
        else
        {
            held.CopyTo(state.Values, 0);
        }

        return passes;
    }

    private bool TryRedraw(int batch, ChainState state)
    {
        for (int row = batch; row < seeds.Length; row += Batches)
        {
            (oldSeeds[row], seeds[row]) = (seeds[row], state.Random.NextBits());
            current.Draw(row, seeds[row], state.Values);
        }

        if (current.Weigh(state.Values) is var logWeight && Accepts(logWeight, state))
        {
            LogWeight = logWeight;
            return true;
        }

        for (int row = batch; row < seeds.Length; row += Batches)
        {
            current.Draw(row, seeds[row] = oldSeeds[row], state.Values);
        }

        return false;
    }

    private void Search(ChainState state)
    {
        for (int row = 0; row < seeds.Length; row++)
        {
            seeds[row] = state.Random.NextBits();
        }

        current.DrawAll(state.Values, seeds);
        for (int k = 0; k < current.Totals.Length; k++)
        {
            forecast.Fix(k, double.Lerp(forecast.Coefficients[k][0], current.Totals[k], SearchGain));
        }

        stored.Run(state.Values);
    }
}
