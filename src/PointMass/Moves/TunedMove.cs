namespace PointMass.Moves;

/// <summary>One move of a chain's schedule.</summary>
/// <param name="Name">Its kind, such as "collapsed".</param>
/// <param name="Target">What it moves, such as "x, sigma".</param>
/// <param name="Settings">What warm-up chose, such as "16 cells, single precision".</param>
/// <param name="UsesPerIteration">How often it runs; may be a fraction.</param>
/// <param name="Acceptance">The share of its proposals accepted since warm-up; NaN before the first.</param>
internal sealed record MoveSummary(
    string Name, string Target, string Settings = "", double UsesPerIteration = 0, double Acceptance = 0);

/// <summary>A move, and the tuning parameters on it that warm-up adapts. The move itself knows nothing of this.</summary>
internal abstract class TunedMove(MoveSpec spec)
{
    public MoveSpec Spec => spec;

    public abstract IMove Move { get; }

    /// <summary>What each of its steps must pass, if the model was untied.</summary>
    public TieCorrection? Ties { get; set; }

    /// <summary>Rough processor cycles for one step, with any correction.</summary>
    public double WorkOfStep => Move.Work + (Ties?.WorkOfStep ?? 0);

    /// <summary>Since it was last cleared.</summary>
    public AcceptanceCounts Counts { get; set; }

    /// <summary>
    /// All that a checkpoint must hold of it, beyond its spec and the <see cref="PosteriorApproximation"/>.
    /// </summary>
    public virtual byte[] PackedTuning
    {
        get => [];
        set { }
    }

    /// <summary>Whether it moves most of the unknowns in one step, and has usually been accepted.</summary>
    public virtual bool MovesMostUnknowns => false;

    /// <summary>Whether it has done so badly that the mix should not have it, even at its least rate.</summary>
    public virtual bool IsUseless => false;

    /// <summary>Takes a step, and then adapts by a gain of up to about 1. Kept draws are made with a gain of 0.</summary>
    /// <exception cref="MoveFaultException">It threw, with a gain above 0.</exception>
    public void Step(ChainState state, double gain)
    {
        try
        {
            var counts = Ties?.Step(Move, state) ?? Move.Step(state);
            Counts += counts;
            Observe(state);
            if (gain > 0)
            {
                state.Work += WorkOfStep;
                Adapt(state, counts, gain);
            }
        }
        catch (Exception thrown) when (gain > 0 && MoveFaultException.IsFault(thrown))
        {
            throw new MoveFaultException(spec.Family, thrown);
        }
    }

    /// <summary>Fits its proposals to what warm-up has learned of the posterior.</summary>
    public virtual void Learn(PosteriorApproximation learned)
    {
    }

    /// <summary>At the end of a window of warm-up: adapts what needs many steps to judge, and says how it fared.</summary>
    public virtual MoveReport EndWindow(Window window) => new();

    /// <summary>Forgets how it fared in warm-up.</summary>
    public virtual void StartSampling() => Counts = default;

    public abstract MoveSummary Describe();

    /// <summary>What it has seen since sampling began that the verdict should know.</summary>
    public virtual IEnumerable<Concern> Concerns() => [];

    protected static string Invariant(FormattableString text) => FormattableString.Invariant(text);

    /// <summary>Called after every step, to keep whatever record <see cref="Concerns"/> needs.</summary>
    protected virtual void Observe(ChainState state)
    {
    }

    /// <summary>Nudges the tuning parameters in the light of the last step.</summary>
    protected virtual void Adapt(ChainState state, AcceptanceCounts last, double gain)
    {
    }
}

/// <summary>A move whose tuning is a value of plain data.</summary>
internal abstract class TunedMove<TTuning>(MoveSpec spec) : TunedMove(spec)
{
    public abstract TTuning Tuning { get; set; }

    public sealed override byte[] PackedTuning
    {
        get
        {
            using var bytes = new MemoryStream();
            new BinaryWriter(bytes).WriteRecord(Tuning);
            return bytes.ToArray();
        }

        set => Tuning = new BinaryReader(new MemoryStream(value)).ReadRecord<TTuning>();
    }
}
