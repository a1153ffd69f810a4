using PointMass.Numerics;

namespace PointMass.Moves;

/// <summary>
/// A function of a block's free values for a <see cref="ParameterWalk"/> to sample. Points are numbered; 0 is the start.
/// </summary>
internal interface IParameterTarget : ITasks
{
    /// <summary>Rough processor cycles for one point.</summary>
    double PointWork { get; }

    ParameterWalk Walk { get; }

    /// <summary>The log density at a point whose task has run, Jacobian included.</summary>
    double LogDensityAt(int point);
}

/// <summary>
/// Several Metropolis-Hastings steps on a block of parameters, all of one kind: fresh draws from the t distribution, or a
/// random walk. Repeats of one reversible kernel are reversible, so the whole may serve as a proposal. Fresh draws do not
/// depend on each other, so threads can share them.
/// </summary>
internal sealed class ParameterWalk(ParameterBlock block) : ITasks
{
    public const int MostPoints = 5;

    // A lone proposal leans to the far side of the centre, which makes up for the draws that stay where they are.
    private const double AntitheticCorrelation = -0.4;

    private readonly (int Start, double LogChance)[] steps = new (int, double)[MostPoints];
    private IParameterTarget? target;
    private int firstTask;

    /// <summary>The free values of the start, and then of each proposal.</summary>
    public double[][] Points { get; } = [.. Enumerable.Range(0, MostPoints).Select(_ => new double[block.Size])];

    /// <summary>The steps in one use; fewer than <see cref="MostPoints"/>.</summary>
    public int Proposals { get; set; } = 2;

    /// <summary>The chance that a use takes fresh draws.</summary>
    public double IndependenceShare { get; set; } = 0.5;

    /// <summary>Of the random walk, in posterior standard deviations.</summary>
    public double StepSize { get; set; } = 1;

    /// <summary>A law with light tails for most fresh draws to come from, if warm-up has found one.</summary>
    public RatioFit? Close { get; set; }

    /// <summary>Whether the last use took fresh draws.</summary>
    public bool WasIndependent { get; private set; }

    /// <summary>How the last use fared.</summary>
    public AcceptanceCounts Last { get; private set; }

    /// <summary>For a use that may take no steps.</summary>
    public void Forget() => Last = default;

    /// <summary>Shows the last use's ratios of densities to the close fit.</summary>
    public void Teach()
    {
        for (int point = 1; point <= Last.Proposed; point++)
        {
            var (start, logChance) = steps[point];
            Close?.Add(Points[start], Points[point], target!.LogDensityAt(point) - target.LogDensityAt(start), logChance);
        }
    }

    /// <summary>Walks from point 0, which the caller has read, and returns the point at which it ends.</summary>
    public int Run(IParameterTarget density, ChainState state)
    {
        var random = state.Random;
        (target, WasIndependent, Last) = (density, random.Uniform() < IndependenceShare, default);
        double stepSize = StepSize * Math.Exp(0.4 * random.Normal());
        int current = 0;
        for (int point = 1, evaluated = 0; point <= Proposals; point++)
        {
            if (point >= evaluated)
            {
                int last = WasIndependent ? Proposals : point;
                for (int next = point; next <= last; next++)
                {
                    Propose(random, current, stepSize, next);
                }

                firstTask = evaluated;
                evaluated = last + 1;
                state.Workers.Run(this, evaluated - firstTask, density.PointWork);
            }

            double logRatio = density.LogDensityAt(point) - density.LogDensityAt(current)
                + (WasIndependent ? LogDensityFitted(current) - LogDensityFitted(point) : 0);
            steps[point] = (current, Math.Min(0, logRatio));
            bool accepted = random.Accepts(logRatio);
            (current, Last) = (accepted ? point : current, Last + AcceptanceCounts.Of(accepted));
        }

        return current;
    }

    void ITasks.Run(int task, int worker) => target!.Run(firstTask + task, worker);

    private double LogDensityFitted(int point) => block.LogDensityFitted(Points[point], Close?.Law);

    private void Propose(RandomStream random, int current, double stepSize, int point)
    {
        if (WasIndependent)
        {
            block.DrawFitted(random, Points[current], Proposals == 1 ? AntitheticCorrelation : 0, Points[point], Close?.Law);
        }
        else
        {
            block.Walk(random, Points[current], stepSize, Points[point]);
        }
    }
}
