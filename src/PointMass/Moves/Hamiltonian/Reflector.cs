using System.Runtime.CompilerServices;
using PointMass.Numerics;

namespace PointMass.Moves;

/// <summary>The bounds of a coordinate that is not transformed.</summary>
internal sealed record Bounds(int Coordinate, double Lower, double Upper);

/// <summary>
/// Moves a position in a straight line, and reflects it off the walls of some coordinates (Neal 2011, section 5.1). The
/// reflection is in the geometry of the metric, so it keeps the kinetic energy and the volume, and is reversible.
/// </summary>
internal sealed class Reflector
{
    // A drift that needs more is given up, as the same drift backwards would be.
    private const int MostReflections = 32;

    private readonly Bounds[] walls;

    // For each pair of walls, the metric's column for its coordinate.
    private readonly double[][] columns;

    public Reflector(Bounds[] walls, Metric metric)
    {
        this.walls = walls;
        columns = Array.ConvertAll(walls, pair =>
        {
            var column = new double[metric.Sds.Length];
            column[pair.Coordinate] = 1;
            metric.Multiply(column, column);
            return column;
        });
    }

    /// <summary>The time may be negative. False if the drift was given up.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryDrift(double[] position, double[] momentum, double[] velocity, double time)
    {
        for (int reflections = 0; reflections <= MostReflections; reflections++)
        {
            var (share, first) = (1.0, -1);
            for (int i = 0; i < walls.Length; i++)
            {
                var (coordinate, lower, upper) = walls[i];
                double travel = time * velocity[coordinate], room = (travel > 0 ? upper : lower) - position[coordinate];
                (share, first) = Math.Abs(room) < share * Math.Abs(travel) ? (Math.Abs(room / travel), i) : (share, first);
            }

            Spans.AddScaled(position, share * time, velocity);
            if (first < 0)
            {
                return true;
            }

            int hit = walls[first].Coordinate;
            double impulse = -2 * velocity[hit] / columns[first][hit];
            momentum[hit] += impulse;
            Spans.AddScaled(velocity, impulse, columns[first]);
            time *= 1 - share;
        }

        return false;
    }
}
