namespace PointMass.Moves;

/// <summary>A move and its uses an iteration.</summary>
internal sealed record Turn(TunedMove Move, double Rate);

/// <summary>
/// The moves of an iteration. They are interleaved in a fixed pattern, and one with a fractional rate runs when its turns
/// add up to one. The pattern does not look at the state, so the posterior stays unchanged.
/// </summary>
internal sealed class Schedule(IEnumerable<Turn> chosen)
{
    private long iteration;

    public Turn[] Turns { get; } = [.. chosen.Where(turn => turn.Rate > 0)];

    public double Work => Turns.Sum(turn => turn.Rate * turn.Move.WorkOfStep);

    public static Schedule OnceEach(IEnumerable<TunedMove> moves) => new(moves.Select(move => new Turn(move, 1)));

    public static Schedule Read(BinaryReader reader, MoveFactory factory) =>
        new([.. reader.ReadRecord<SavedTurn[]>().Select(saved =>
        {
            var move = factory.Get(saved.Spec);
            (move.PackedTuning, move.Counts) = (saved.Tuning, saved.Counts);
            return new Turn(move, saved.Rate);
        })])
        {
            iteration = reader.ReadInt64(),
        };

    public Schedule Times(double factor) => new(Turns.Select(turn => turn with { Rate = turn.Rate * factor }));

    /// <summary>The same moves, each at its rate in another schedule if that is higher.</summary>
    public Schedule AtLeast(Schedule floors) => new(Turns.Select(turn =>
        Array.Find(floors.Turns, floor => floor.Move == turn.Move && floor.Rate > turn.Rate) ?? turn));

    /// <summary>One iteration. With a gain above 0 the moves adapt, which is for warm-up only.</summary>
    public void Run(ChainState state, double gain = 0, Action<TunedMove>? afterStep = null)
    {
        double rounds = 1;
        foreach (var turn in Turns)
        {
            rounds = Math.Max(rounds, Math.Ceiling(turn.Rate));
        }

        for (int round = 0; round < rounds; round++)
        {
            double time = (iteration * rounds) + round;
            for (int i = 0; i < Turns.Length; i++)
            {
                // Each move has a phase of its own, so that the rare ones do not all fall in one iteration.
                double share = Turns[i].Rate / rounds, phase = 0.618 * i;
                if (share == 1 || Math.Floor(((time + 1) * share) + phase) > Math.Floor((time * share) + phase))
                {
                    Turns[i].Move.Step(state, gain);
                    afterStep?.Invoke(Turns[i].Move);
                }
            }
        }

        iteration++;
    }

    public void Write(BinaryWriter writer)
    {
        writer.WriteRecord(
            Array.ConvertAll(Turns, turn => new SavedTurn(turn.Move.Spec, turn.Move.PackedTuning, turn.Move.Counts, turn.Rate)));
        writer.Write(iteration);
    }

    private sealed record SavedTurn(MoveSpec Spec, byte[] Tuning, AcceptanceCounts Counts, double Rate);
}
