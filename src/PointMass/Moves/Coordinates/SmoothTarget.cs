using System.Runtime.CompilerServices;
using PointMass.Compilation;
using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Moves;

/// <summary>The log full conditional of some unknowns as a density of their coordinates. Not thread-safe.</summary>
internal sealed class SmoothTarget : ISmoothDensity
{
    private readonly int[] allSlots;
    private readonly (int Coordinate, UnconstrainingTransform Bounds)[] bounded;
    private readonly double[] unknowns, moved, byMoved;
    private double[] values = [];

    public SmoothTarget(CoordinateForms forms, Coordinates coordinates, CompiledGraph model, DensityGradient? density = null)
    {
        allSlots = [.. forms.Unknowns.Select(unknown => unknown.Slot)];
        (Coordinates, Slots) = (coordinates, Array.ConvertAll(coordinates.Changed, position => allSlots[position]));
        (Density, Map) =
            (density ?? new DensityGradient(model, Slots), new Reparametrisation(forms, coordinates, model.Routines));
        bounded = [.. coordinates.Positions.Select(position => forms.Unknowns[position]).Index()
            .Where(unknown => !unknown.Item.IsInteger && !UnconstrainingTransform.Of(unknown.Item).IsIdentity)
            .Select(unknown => (unknown.Index, UnconstrainingTransform.Of(unknown.Item)))];
        Walls = [.. Enumerable.Range(0, Dimension).Where(i => coordinates.Centrings[i] == Centring.Reflected).Select(i =>
        {
            var (lower, upper) = forms.WallsOf(coordinates.Positions[i])!.Value;
            return new Bounds(i, lower, upper);
        })];
        (unknowns, moved, byMoved) = (new double[allSlots.Length], new double[Slots.Length], new double[Slots.Length]);
    }

    public Coordinates Coordinates { get; }

    /// <summary>The slots that change, those with coordinates first.</summary>
    public int[] Slots { get; }

    public int Dimension => Coordinates.Positions.Length;

    /// <summary>Of the coordinates that are reflected.</summary>
    public Bounds[] Walls { get; }

    /// <summary>By the unknowns themselves.</summary>
    public DensityGradient Density { get; }

    public Reparametrisation Map { get; }

    public double Work => Density.Work + Map.Work;

    /// <summary>Finds the coordinates of a chain's values. From now on each evaluation overwrites those values.</summary>
    public void Enter(double[] chainValues, double[] point)
    {
        values = chainValues;
        for (int i = 0; i < allSlots.Length; i++)
        {
            unknowns[i] = values[allSlots[i]];
        }

        Map.ToCoordinates(unknowns, point);
    }

    /// <summary>
    /// Sets the moved unknowns, but not the stored operations. Returns the log Jacobian, or NaN if one rounds onto a bound.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double MoveTo(double[] point)
    {
        double logJacobian = Map.FromCoordinates(point, moved);
        int[] slots = Slots;
        for (int i = 0; i < slots.Length; i++)
        {
            values[slots[i]] = moved[i];
        }

        foreach (var (coordinate, bounds) in bounded)
        {
            logJacobian = bounds.Contains(moved[coordinate]) ? logJacobian : double.NaN;
        }

        return logJacobian;
    }

    /// <summary>
    /// Takes draws of all unknowns, with gradients by those that change, into the coordinates. It leaves out those at which
    /// anything is not finite.
    /// </summary>
    public EvaluatedPoint[] InCoordinates(EvaluatedPoint[] draws)
    {
        var seen = new List<EvaluatedPoint>();
        foreach (var draw in draws)
        {
            double[] point = new double[Dimension], gradient = new double[Dimension];
            Map.ToCoordinates(draw.Point, point);
            double logDensity = draw.LogDensity + Map.FromCoordinates(point, moved);
            Map.PullBack(draw.Gradient, gradient);
            if (double.IsFinite(logDensity + Spans.Dot(point, point) + Spans.Dot(gradient, gradient)))
            {
                seen.Add(new EvaluatedPoint(point, logDensity, gradient));
            }
        }

        return [.. seen];
    }

    public double Evaluate(double[] point, double[] gradient)
    {
        double logDensity = MoveTo(point) + Density.Evaluate(values, byMoved);
        Map.PullBack(byMoved, gradient);
        return Arithmetic.Possible(logDensity);
    }
}
