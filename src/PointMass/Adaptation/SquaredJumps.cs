using System.Runtime.CompilerServices;
using PointMass.Moves;

namespace PointMass.Adaptation;

/// <summary>Estimates the expected squared jump distance of each tracked unknown under each move.</summary>
internal sealed class SquaredJumps(TrackedCoordinates tracked, double[] values)
{
    private readonly Dictionary<TunedMove, Jumps> byMove = [];
    private double[] before = tracked.Read(values, new double[tracked.Count]), after = new double[tracked.Count];

    /// <summary>Credits a move with all change since the last note.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Note(TunedMove move)
    {
        var jumps = byMove.GetValueOrDefault(move) ?? (byMove[move] = new Jumps(new double[tracked.Count]));
        tracked.Read(values, after);
        for (int i = 0; i < after.Length; i++)
        {
            jumps.Squares[i] += (after[i] - before[i]) * (after[i] - before[i]);
        }

        jumps.Uses++;
        (before, after) = (after, before);
    }

    public double MeanSquaredJump(TunedMove move, int i) =>
        byMove.TryGetValue(move, out var jumps) ? jumps.Squares[i] / jumps.Uses : 0;

    public int UsesOf(TunedMove move) => byMove.GetValueOrDefault(move)?.Uses ?? 0;

    private sealed record Jumps(double[] Squares)
    {
        public int Uses { get; set; }
    }
}
