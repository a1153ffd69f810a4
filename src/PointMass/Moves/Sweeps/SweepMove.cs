using System.Runtime.CompilerServices;
using PointMass.Compilation;
using PointMass.Graph;
using PointMass.Numerics;

namespace PointMass.Moves;

/// <summary>
/// A symmetric random-walk step at every site, or a Metropolis-Hastings step with a fresh draw from its fitted law. The sites of
/// one colour are independent given the rest, so all of them are proposed at once, evaluated by one vector pass, and accepted one
/// by one. Where they meet in <see cref="SharedTotals"/>, each is accepted given the totals that those before it have left.
/// </summary>
internal sealed class SweepMove : IMove
{
    // A count with at most this many values walks in a circle, so that no step is lost at its bounds.
    private const int LongestCircle = 16;

    private readonly Site[] sites;
    private readonly LogFullConditional[] conditionals;
    private readonly RunningTotals? totals;
    private readonly int[] firstOfColour;
    private readonly double[] before, after, oldValues, oldPartners;

    public SweepMove(CompiledGraph model, SweepPlan plan)
    {
        (StepSizes, Accepted) = (Array.ConvertAll(plan.Sites, _ => 1.5), new bool[plan.Sites.Length]);
        (Fits, WasFresh) = (new SiteFit[plan.Sites.Length], new bool[plan.Sites.Length]);
        sites = Array.ConvertAll(plan.Sites, Describe);

        conditionals = ColourConditionals.Of(model with { Graph = plan.Totals?.OwnFactorsOf(model.Graph) ?? model.Graph }, plan);
        totals = plan.Totals is null ? null : new(
            model, plan.Totals, Array.ConvertAll(plan.Colours, colour => Array.ConvertAll(colour, site => site.Unknown.Slot)));
        firstOfColour = new int[conditionals.Length + 1];
        for (int colour = 0; colour < conditionals.Length; colour++)
        {
            firstOfColour[colour + 1] = firstOfColour[colour] + plan.Colours[colour].Length;
        }

        int most = plan.Colours.Max(colour => colour.Length);
        (before, after, oldValues) = (new double[most], new double[most], new double[most]);
        oldPartners = new double[plan.Colours.Max(colour => colour.Sum(site => site.Partners.Length))];
        int bounded = sites.Count(site => site.Walk == Walk.Bounded);
        Work = conditionals.Sum(own => (2.3 * own.Work) - (0.4 * own.WorkOfSettling)) + (35 * sites.Length) + (120 * bounded)
            + (totals?.Work ?? 0);
    }

    private enum Walk : byte
    {
        Real,
        Bounded,
        Count,
        Circle,
    }

    public double Work { get; }

    /// <summary>One for each of the plan's sites; on the free scale for a bounded real that moves alone.</summary>
    public double[] StepSizes { get; }

    /// <summary>For each site that is one real unknown, where its fresh draws come from.</summary>
    public SiteFit[] Fits { get; }

    /// <summary>Whether each site's last proposal was a fresh draw.</summary>
    public bool[] WasFresh { get; }

    /// <summary>Whether each site moved in the last step.</summary>
    public bool[] Accepted { get; }

    /// <summary>The least step size that makes sense at a site: a count must move by 1, and sometimes by 2.</summary>
    public double LeastStep(int site) => sites[site].Walk is Walk.Count or Walk.Circle ? 1.1 : 1e-150;

    public double GreatestStep(int site) => sites[site].Walk switch
    {
        Walk.Circle => 1.1,
        Walk.Bounded => 100,
        _ => 1e150,
    };

    public AcceptanceCounts Step(ChainState state)
    {
        int accepted = 0;
        totals?.BeginSweep(state.Values);
        for (int turn = 0; turn < conditionals.Length; turn++)
        {
            int colour = state.RunsBackwards ? conditionals.Length - 1 - turn : turn;
            int first = firstOfColour[colour], count = firstOfColour[colour + 1] - first;
            conditionals[colour].ByOwnerIfSettled(state.Values, before.AsSpan(0, count));
            Propose(state.Values, state.Random, first, count);
            conditionals[colour].ByOwner(state.Values, after.AsSpan(0, count));
            totals?.BeginColour(state.Values, colour);
            int moved = Decide(state.Values, state.Random, first, count);
            accepted += moved;
            if (moved < count)
            {
                conditionals[colour].Settle(state.Values);
            }

            totals?.EndColour(state.Values);
        }

        totals?.EndSweep(state.Values);
        return new AcceptanceCounts(accepted, sites.Length);
    }

    private static Site Describe(SweepSite site)
    {
        var scale = UnconstrainingTransform.Of(site.Unknown);
        bool isAlone = site.Partners.Length == 0;
        var walk = site.Unknown.IsInteger switch
        {
            true when isAlone && scale.Upper - scale.Lower < LongestCircle => Walk.Circle,
            true => Walk.Count,
            false when isAlone && !scale.IsIdentity => Walk.Bounded,
            false => Walk.Real,
        };
        return new Site(site.Unknown.Slot, site.Partners, walk, scale, site.Stride);
    }

    /// <summary>A choice with no branch, since the processor cannot guess a coin toss.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Choose(bool takeFirst, double first, double second)
    {
        long mask = -(takeFirst ? 1L : 0L);
        return BitConverter.Int64BitsToDouble(
            (BitConverter.DoubleToInt64Bits(first) & mask) | (BitConverter.DoubleToInt64Bits(second) & ~mask));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Propose(double[] values, RandomStream random, int first, int count)
    {
        for (int i = 0, followed = 0; i < count; i++)
        {
            // Steps from half to one and a half times the size: short ones would be accepted to no purpose.
            ref readonly var site = ref sites[first + i];
            double side = (2 * random.Uniform()) - 1, step = (side + Math.CopySign(0.5, side)) * StepSizes[first + i];
            ref double value = ref values[site.Slot];
            oldValues[i] = value;
            ref readonly var fit = ref Fits[first + i];
            if (WasFresh[first + i] = fit.Share > 0 && random.Uniform() < fit.Share)
            {
                value = fit.Draw(random);
                before[i] += site.Scale.Contains(value) ? fit.LogRatio(value, oldValues[i]) : double.NaN;
                continue;
            }

            switch (site.Walk)
            {
                case Walk.Real:
                    value += step;
                    break;
                case Walk.Bounded:
                    value = site.Scale.FromFree(site.Scale.ToFree(value) + step);
                    before[i] -= site.Scale.Contains(value)
                        ? Math.Log(site.Scale.Jacobian(value) / site.Scale.Jacobian(oldValues[i]))
                        : double.NaN;
                    break;
                case Walk.Count:
                    value += step = site.Stride * Math.Round(step);
                    break;
                default:
                    // Sometimes staying put keeps two equally likely values from alternating for ever.
                    int length = (int)(site.Scale.Upper - site.Scale.Lower) + 1;
                    int turn = Math.Abs(side) < 0.1 ? 0 : 1 + random.Below(Math.Max(1, length - 1));
                    value = site.Scale.Lower + (((int)(value - site.Scale.Lower) + turn) % length);
                    break;
            }

            // Rounding is symmetric about zero, so the opposite step undoes this one.
            foreach (var (slot, slope, isInteger) in site.Partners)
            {
                oldPartners[followed++] = values[slot];
                values[slot] += isInteger ? Math.Round(slope * step) : slope * step;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Decide(double[] values, RandomStream random, int first, int count)
    {
        int accepted = 0;
        for (int i = 0, followed = 0; i < count; i++)
        {
            ref readonly var site = ref sites[first + i];
            bool accept = Accepted[first + i] = random.Accepts(after[i] - before[i] + (totals?.Try(values, i) ?? 0));
            totals?.Decide(i, accept);
            accepted += accept ? 1 : 0;
            values[site.Slot] = Choose(accept, values[site.Slot], oldValues[i]);
            foreach (var partner in site.Partners)
            {
                values[partner.Slot] = Choose(accept, values[partner.Slot], oldPartners[followed++]);
            }
        }

        return accepted;
    }

    private readonly record struct Site(int Slot, Partner[] Partners, Walk Walk, UnconstrainingTransform Scale, int Stride);
}
