using PointMass.Graph;
using PointMass.Moves;
using PointMass.Symbolic;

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
    private readonly Walls walls;
    private readonly Tape[][] tapes;
    private readonly double[] leafValues, registers, touches, firstValues;
    private readonly int[] reals;
    private long iterations;

    public ChainMonitor(FactorGraph factors, Walls walls)
    {
        (graph, this.walls, touches) = (factors.Nodes, walls, new double[walls.Variables.Count]);
        tapes = [.. walls.Tests.Select(families => Array.ConvertAll(families, family => new Tape(family.Template)))];
        leafValues = new double[walls.Tests.SelectMany(families => families).Select(family => family.Leaves.Length)
            .DefaultIfEmpty().Max()];
        registers = new double[tapes.SelectMany(own => own).Select(tape => tape.Length).DefaultIfEmpty().Max()];
        reals = [.. factors.Unknowns.Where(unknown => !unknown.IsInteger).Select(unknown => unknown.Slot)];
        firstValues = new double[reals.Length];
    }

    /// <summary>The variables that have been at a wall more than once or twice.</summary>
    public IEnumerable<Variable> AtWalls =>
        walls.Variables.Where((_, i) => touches[i] >= FewestTouches).Select(wall => wall.Variable);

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
            touches[i] += Touches(walls.Tests[i], tapes[i], values) ? 1 : 0;
        }

        // A value that has moved is marked by NaN.
        for (int i = 0; i < reals.Length; i++)
        {
            firstValues[i] = iterations == 1 || firstValues[i] == values[reals[i]] ? values[reals[i]] : double.NaN;
        }
    }

    public IEnumerable<Concern> Concerns()
    {
        foreach (var (i, (variable, cause)) in walls.Variables.Index())
        {
            if (touches[i] >= Math.Max(FewestTouches, LeastShareAtWall * Looks))
            {
                yield return new Concern(
                    Concern.Wall, variable.Name, $"{variable.Name} {cause}, so part of its posterior is cut off.");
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
        writer.WriteNumbers(touches);
        writer.WriteNumbers(firstValues);
    }

    public void Restore(BinaryReader reader)
    {
        iterations = reader.ReadInt64();
        reader.ReadNumbers().CopyTo(touches, 0);
        reader.ReadNumbers().CopyTo(firstValues, 0);
    }

    private bool Touches(Family[] families, Tape[] own, double[] values)
    {
        for (int i = 0; i < families.Length; i++)
        {
            for (int instance = 0; instance < families[i].Count; instance++)
            {
                families[i].ReadLeaves(instance, values, leafValues);
                if (own[i].Run(leafValues, registers) > 0)
                {
                    return true;
                }
            }
        }

        return false;
    }
}
