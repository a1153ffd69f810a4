using PointMass.Graph;
using PointMass.Moves;

namespace PointMass.Sampling;

/// <summary>
/// Watches one chain for what R-hat cannot see: how often it leans on a wall, and which real unknowns never move. It looks at
/// every few iterations, and allocates nothing.
/// </summary>
internal sealed class ChainMonitor
{
    private const int IterationsPerLook = 8;

    // Fewer looks than this prove nothing, and a wall that is touched less often than this cuts off too little to matter.
    private const int FewestLooks = 12, FewestTouches = 3;
    private const double LeastShareAtWall = 0.02;

    private readonly NodeGraph graph;
    private readonly Wall[] walls;
    private readonly WallTest[] tests;
    private readonly double[] touches, firstValues;
    private readonly int[] reals;
    private readonly int[] approaches;
    private long iterations;

    public ChainMonitor(FactorGraph factors, Wall[] walls)
    {
        (graph, this.walls, touches) = (factors.Nodes, walls, new double[walls.Length]);
        approaches = new int[walls.Length];
        tests = Array.ConvertAll(walls, wall => wall.CreateTest());
        reals = [.. factors.Unknowns.Where(unknown => !unknown.IsInteger).Select(unknown => unknown.Slot)];
        firstValues = new double[reals.Length];
    }

    /// <summary>The variables with unknowns that have been near a wall more than once or twice.</summary>
    public IEnumerable<Variable> NearWalls => walls.Where((_, i) => approaches[i] >= FewestTouches).Select(wall => wall.Variable)
        .Where(variable => variable.Nodes.Any(node => graph.Nodes[node].Kind == NodeKind.Unknown));

    private long Looks => (iterations + IterationsPerLook - 1) / IterationsPerLook;

    public void Clear()
    {
        iterations = 0;
        Array.Clear(touches);
    }

    /// <summary>Call after each iteration.</summary>
    public void Note(double[] values)
    {
        if (iterations++ % IterationsPerLook != 0)
        {
            return;
        }

        for (int i = 0; i < touches.Length; i++)
        {
            double closeness = tests[i](values);
            (approaches[i], touches[i]) = (approaches[i] + (closeness > 0 ? 1 : 0), touches[i] + (closeness > 1 ? 1 : 0));
        }

        // A value that has moved is marked by NaN.
        for (int i = 0; i < reals.Length; i++)
        {
            firstValues[i] = iterations == 1 || firstValues[i] == values[reals[i]] ? values[reals[i]] : double.NaN;
        }
    }

    public IEnumerable<Concern> Concerns()
    {
        foreach (var (i, (variable, kind, cause, _)) in walls.Index())
        {
            if (touches[i] >= Math.Max(FewestTouches, LeastShareAtWall * Looks))
            {
                yield return new Concern(kind, variable.Name, $"{variable.Name} {cause}, so part of its posterior is cut off.");
            }
        }

        var frozen = reals.Where((_, i) => Looks >= FewestLooks && !double.IsNaN(firstValues[i]));
        foreach (var slots in frozen.GroupBy(graph.VariableOf))
        {
            yield return new Concern(
                Concern.Frozen, slots.Key.Name, $"{graph.NameOf(slots.First())} never moved, though it is a real unknown.");
        }
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(iterations);
        writer.WriteRecord(touches);
        writer.WriteRecord(firstValues);
    }

    public void Restore(BinaryReader reader)
    {
        iterations = reader.ReadInt64();
        reader.ReadRecord<double[]>().CopyTo(touches, 0);
        reader.ReadRecord<double[]>().CopyTo(firstValues, 0);
    }
}
