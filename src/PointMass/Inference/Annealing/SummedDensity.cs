using PointMass.Compilation;
using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Inference;

/// <summary>
/// The log posterior of a few parameters, with every other unknown summed out by a filter. A point has them on their free scales,
/// where a whole number stands for the unit interval about it. Not thread-safe.
/// </summary>
/// <remarks>
/// A <em>hint</em> is where Newton's method starts to look for the states. It is empty unless the filter is Gaussian.
/// </remarks>
internal sealed class SummedDensity
{
    // Rough processor cycles for proposing and writing a point: in all, and for each parameter.
    private const double Overhead = 400, OverheadEach = 150;

    private readonly IStateFilter? filter;
    private readonly GaussianFilter? gaussian;
    private readonly UnconstrainingTransform[] transforms;
    private readonly LogFullConditional others;
    private readonly OperationProgram afterStates;
    private readonly double workBesideSteps;
    private long calls;

    /// <param name="model">The posterior.</param>
    /// <param name="parameters">The unknowns that the filter leaves.</param>
    /// <param name="filter">Null if there are no others.</param>
    /// <param name="workOfFilter">Of one pass, unless it takes Newton steps, which are counted as they come.</param>
    public SummedDensity(CompiledGraph model, Unknown[] parameters, IStateFilter? filter, double workOfFilter)
    {
        (Parameters, this.filter, gaussian) = (parameters, filter, filter as GaussianFilter);
        int[] states = filter?.States ?? [], stored = model.Graph.Stored.Downstream(states);
        transforms = Array.ConvertAll(parameters, UnconstrainingTransform.Of);
        others = new(model, Array.ConvertAll(parameters, own => own.Slot), except: [.. states, .. stored]);
        afterStates = new OperationProgram(model.Graph.Stored, stored, model.Routines);
        workBesideSteps = Overhead + (OverheadEach * parameters.Length) + others.Work + workOfFilter;
    }

    public Unknown[] Parameters { get; }

    public int Size => Parameters.Length;

    public Accuracy Accuracy => filter?.Accuracy ?? Accuracy.Exact;

    public bool NeedsHint => gaussian is not null;

    /// <summary>Rough processor cycles for all its evaluations so far.</summary>
    public double Work => (calls * workBesideSteps) + (gaussian is null ? 0 : gaussian.Steps * gaussian.WorkOfStep);

    /// <summary>The same for one, near the posterior.</summary>
    public double WorkOfOne => workBesideSteps + (3 * (gaussian?.WorkOfStep ?? 0));

    /// <summary>A whole number is spread over its interval at random.</summary>
    public void Read(double[] values, double[] point, RandomStream random)
    {
        for (int i = 0; i < Size; i++)
        {
            double value = values[Parameters[i].Slot];
            point[i] = Parameters[i].IsInteger ? value + random.Uniform() - 0.5 : transforms[i].ToFree(value);
        }
    }

    public double ValueOf(int parameter, double free) =>
        Parameters[parameter].IsInteger ? Math.Floor(free + 0.5) : transforms[parameter].FromFree(free);

    /// <summary>The states among some values, as a hint. After <see cref="LogAt"/> they are at their mode.</summary>
    public double[] HintFrom(double[] values)
    {
        double[] hint = gaussian is null ? [] : new double[gaussian.States.Length];
        gaussian?.Read(values, hint);
        return hint;
    }

    /// <summary>As good as the filter, and -infinity where that fails. It overwrites the values.</summary>
    public double LogAt(double[] point, double[] hint, double[] values, RandomStream random)
    {
        double own = Write(point, hint, values);
        return Arithmetic.Possible(double.IsFinite(own) ? own + (filter?.LogLikelihood(values, random) ?? 0) : own);
    }

    /// <summary>Writes the point with a draw of the states, and returns the log of an unbiased estimate of its density.</summary>
    public double Draw(double[] point, double[] hint, double[] values, RandomStream random)
    {
        double own = Write(point, hint, values);
        double total = Arithmetic.Possible(double.IsFinite(own) ? own + (filter?.DrawStates(values, random) ?? 0) : own);
        if (double.IsFinite(total))
        {
            afterStates.Run(values);
        }

        return total;
    }

    /// <summary>
    /// What <see cref="Draw"/> would have returned with these values, which it overwrites. NaN if it could not have drawn them.
    /// </summary>
    public double Weigh(double[] hint, double[] values, RandomStream random)
    {
        double own = LogOfParameters(hint, values);
        return double.IsFinite(own) ? own + (filter?.WeighStates(values, random) ?? 0) : double.NaN;
    }

    private double Write(double[] point, double[] hint, double[] values)
    {
        for (int i = 0; i < Size; i++)
        {
            double value = values[Parameters[i].Slot] = ValueOf(i, point[i]);
            if (!(value >= Parameters[i].Lower && value <= Parameters[i].Upper && double.IsFinite(value)))
            {
                return double.NegativeInfinity;
            }
        }

        return LogOfParameters(hint, values);
    }

    private double LogOfParameters(double[] hint, double[] values)
    {
        double sum = 0;
        for (int i = 0; i < Size; i++)
        {
            sum += Parameters[i].IsInteger ? 0 : transforms[i].LogJacobian(values[Parameters[i].Slot]);
        }

        calls++;
        hint.CopyTo(gaussian?.Start ?? [], 0);
        return double.IsFinite(sum) ? sum + others.Total(values) : sum;
    }
}
