using System.Runtime.CompilerServices;
using PointMass.Compilation;
using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Inference;

/// <summary>
/// Laplace's approximation to some real unknowns given all others. Newton's steps begin at a fixed point, so it is a function of
/// the others alone. On a linear Gaussian model it is the Kalman smoother. With no unknowns the likelihood is 1. Not thread-safe.
/// </summary>
internal sealed class GaussianFilter : IStateFilter, INewtonProblem
{
    private const int MostSteps = 12;

    // A bounded unknown's parabola means little further off than this.
    private const double LongestBoundedStep = 3;

    // Narrower than this beside its value, an unknown would round onto its mode, where the density has no bound.
    private const double SmallestRelativeSd = 1e-13;

    // Where the density does not curve downwards, these multiples of the diagonal are added in turn.
    private static readonly double[] Dampings = [0, 0.1, 1, 10, 1000];

    private readonly FactorGraph graph;
    private readonly UnconstrainingTransform[] transforms;
    private readonly Skyline shape;
    private readonly Derivatives derivatives;
    private readonly LogFullConditional conditional;
    private readonly Newton newton;
    private readonly bool hasBounds;
    private readonly double[] undamped, jacobians, origin, offsets, drawn;
    private double[] values = [];
    private double height;

    /// <param name="model">The posterior.</param>
    /// <param name="field">The unknowns; null for none.</param>
    /// <param name="isUnconstrained">Whether bounded ones are approximated on their logs and logits, or as they are.</param>
    public GaussianFilter(CompiledGraph model, LatentField? field, bool isUnconstrained)
    {
        (graph, States, shape) = (model.Graph, field?.Slots ?? [], field?.Shape ?? new Skyline([]));
        transforms = Array.ConvertAll(States, slot => isUnconstrained
            ? UnconstrainingTransform.Of(graph.UnknownAt(slot)!)
            : new(double.NegativeInfinity, double.PositiveInfinity));
        hasBounds = Array.Exists(transforms, transform => !transform.IsIdentity);
        (derivatives, conditional) = (new Derivatives(model, States, shape), new LogFullConditional(model, States));
        (newton, Last, undamped) = (new Newton(States.Length, MostSteps), NewApproximation(), new double[derivatives.Length]);
        double[] NewRow() => new double[States.Length];
        (Start, jacobians, origin, offsets, drawn) = (NewRow(), NewRow(), NewRow(), NewRow(), NewRow());
        WorkOfDraw = conditional.Work + (4 * shape.Length) + (States.Length * (hasBounds ? 150 : 20));
        WorkOfStep = WorkOfDraw + derivatives.Work + (2 * (field?.Multiplications ?? 0)) + (4 * shape.Length);
    }

    public Accuracy Accuracy => Accuracy.Approximate;

    public int[] States { get; }

    /// <summary>Where Newton's method starts, on the scales of the approximation.</summary>
    public double[] Start { get; }

    /// <summary>That of the last <see cref="LogLikelihood(double[])"/>.</summary>
    public NormalApproximation Last { get; }

    /// <summary>Rough processor cycles for <see cref="FromScores"/>.</summary>
    public double WorkOfDraw { get; }

    /// <summary>The same for one Newton step, with a look at where it leads.</summary>
    public double WorkOfStep { get; }

    /// <summary>The Newton steps taken so far.</summary>
    public long Steps { get; private set; }

    public NormalApproximation NewApproximation() => new(shape, States.Length);

    /// <summary>The exact one of the states' factors, on the scales of the approximation.</summary>
    public double LogDensity(double[] at)
    {
        double sum = conditional.TotalIfSettled(at);
        for (int i = 0; i < States.Length && hasBounds; i++)
        {
            sum += transforms[i].LogJacobian(at[States[i]]);
        }

        return sum;
    }

    /// <summary>Reads the states on the scales of the approximation.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(double[] at, double[] point)
    {
        for (int i = 0; i < States.Length; i++)
        {
            point[i] = hasBounds ? transforms[i].ToFree(at[States[i]]) : at[States[i]];
        }
    }

    /// <inheritdoc cref="IStateFilter.LogLikelihood"/>
    public double LogLikelihood(double[] at)
    {
        values = at;
        Start.CopyTo(origin, 0);
        double peak = newton.Climb(this, origin);
        for (int i = 0; i < States.Length; i++)
        {
            peak = Last.Sds[i] < SmallestRelativeSd * Math.Abs(origin[i]) ? double.NaN : peak;
        }

        return peak + Last.LogVolume;
    }

    /// <summary>The cheap approximation: the parabola at <see cref="Start"/>. False if that does not curve downwards.</summary>
    public bool TryExpand(double[] at, NormalApproximation approximation)
    {
        Start.CopyTo(origin, 0);
        Write(origin, at);
        Differentiate(at, approximation.Numbers);
        return approximation.TryFactorise();
    }

    /// <summary>Turns a point, as <see cref="Read"/> gives it, into standard scores.</summary>
    public void ToScores(NormalApproximation approximation, double[] point)
    {
        Spans.AddScaled(point, -1, origin);
        approximation.ToScores(point);
    }

    /// <summary>Writes the states that have some standard scores.</summary>
    public void FromScores(NormalApproximation approximation, double[] scores, double[] at)
    {
        approximation.FromScores(scores, offsets);
        Spans.AddScaled(offsets, 1, origin);
        Write(offsets, at);
    }

    public double DrawStates(double[] at, RandomStream random)
    {
        if (double.IsNaN(LogLikelihood(at)))
        {
            return double.NaN;
        }

        for (int i = 0; i < drawn.Length; i++)
        {
            drawn[i] = random.Normal();
        }

        FromScores(Last, drawn, at);
        return LogDensity(at) + (Spans.Dot(drawn, drawn) / 2) + Last.LogVolume;
    }

    public double WeighStates(double[] at, RandomStream random)
    {
        double exact = LogDensity(at);
        Read(at, drawn);
        if (double.IsNaN(LogLikelihood(at)))
        {
            return double.NaN;
        }

        ToScores(Last, drawn);
        return exact + (Spans.Dot(drawn, drawn) / 2) + Last.LogVolume;
    }

    double IStateFilter.LogLikelihood(double[] at, RandomStream random) => LogLikelihood(at);

    public IReadOnlyList<Increment> Increments(double[] at, RandomStream random) => double.IsNaN(LogLikelihood(at))
        ? [new Increment(graph.FactorsOf(States).Factors, double.NaN)]
        : new InformationFilter(graph, States, transforms, Last.Sds, at).Run();

    double INewtonProblem.HeightAt(double[] point)
    {
        Write(point, values);
        return height = LogDensity(values);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    NewtonStep? INewtonProblem.FindStep(double[] step)
    {
        Differentiate(values, undamped);
        foreach (double damping in Dampings)
        {
            undamped.CopyTo(Last.Numbers, 0);
            for (int i = 0; i < States.Length && damping > 0; i++)
            {
                ref double diagonal = ref Last.Curvature[shape.IndexOf(i, i)];
                diagonal = (1 + damping) * (Math.Abs(diagonal) + (1e-3 * undamped[i] * undamped[i]));
            }

            if (Last.TryFactorise())
            {
                Array.Clear(step);
                Last.FromScores(step, step);
                return new NewtonStep(height, Last.Gain, damping > 0, LongestShare(step));
            }
        }

        return null;
    }

    private double LongestShare(double[] step)
    {
        double share = 1;
        for (int i = 0; i < States.Length && hasBounds; i++)
        {
            share = transforms[i].IsIdentity ? share : Math.Min(share, LongestBoundedStep / Math.Abs(step[i]));
        }

        return share;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Write(double[] point, double[] at)
    {
        for (int i = 0; i < States.Length; i++)
        {
            at[States[i]] = hasBounds ? transforms[i].FromFree(point[i]) : point[i];
        }
    }

    /// <summary>For bounded states that takes the chain rule, and the log Jacobian's own derivatives.</summary>
    private void Differentiate(double[] at, double[] numbers)
    {
        Steps++;
        derivatives.Evaluate(at, numbers);
        if (!hasBounds)
        {
            return;
        }

        var curvature = numbers.AsSpan(States.Length + 1);
        for (int i = 0; i < States.Length; i++)
        {
            jacobians[i] = transforms[i].Jacobian(at[States[i]]);
        }

        shape.Scale(curvature, jacobians);
        for (int i = 0; i < States.Length; i++)
        {
            double bend = transforms[i].LogJacobianDerivative(at[States[i]]), width = transforms[i].Upper - transforms[i].Lower;
            curvature[shape.IndexOf(i, i)] += (2 * jacobians[i] / width) - (numbers[i] * jacobians[i] * bend);
            numbers[i] = (numbers[i] * jacobians[i]) + bend;
        }
    }
}
