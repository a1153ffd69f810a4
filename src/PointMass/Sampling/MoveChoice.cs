using PointMass.Moves;
using PointMass.Numerics;

namespace PointMass.Sampling;

/// <summary>The numbers are stored in checkpoints: add new kinds at the end.</summary>
internal enum MoveKind
{
    Sweep,
    Gibbs,
    Slice,
    Window,
    Path,
    Block,
    Collapsed,
    Drag,
    Hamiltonian,
    Particles,
    Wide,
    Fine,
    Clusters,
    Field,
}

/// <summary>All that it takes to build a move again.</summary>
/// <param name="Kind">Which move.</param>
/// <param name="Target">The number of its sweep, parameter, layer or group of series in the plan.</param>
/// <param name="Block">The number of its block of parameters.</param>
/// <param name="Size">Its cells; for a Hamiltonian move, the length of a trajectory.</param>
/// <param name="Precision">Of its tables.</param>
internal sealed record MoveChoice(
    MoveKind Kind, int Target = 0, int Block = 0, int Size = 0, Precision Precision = Precision.Single)
{
    public static MoveChoice Read(BinaryReader reader) =>
        new(
            (MoveKind)reader.ReadInt32(), reader.ReadInt32(), reader.ReadInt32(), reader.ReadInt32(),
            (Precision)reader.ReadInt32());

    public void Write(BinaryWriter writer) => Array.ForEach([(int)Kind, Target, Block, Size, (int)Precision], writer.Write);
}
