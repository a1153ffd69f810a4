using PointMass.Numerics;

namespace PointMass.Inference;

/// <summary>One point of a population. Nothing changes its arrays.</summary>
/// <param name="Point">The parameters, on their free scales.</param>
/// <param name="Hint">The mode of the states there, if the density needs it.</param>
/// <param name="LogDensity">The <see cref="SummedDensity"/>.</param>
/// <param name="LogReference">That of the laws from which annealing starts.</param>
internal sealed record Member(double[] Point, double[] Hint, double LogDensity, double LogReference);

/// <summary>
/// Sequential Monte Carlo on the parameters (Del Moral, Doucet and Jasra 2006). A population from the reference laws is taken to
/// the posterior by powers: it is weighed, resampled, and moved by differences of its members (ter Braak 2006). Not thread-safe.
/// </summary>
/// <param name="density">The posterior.</param>
/// <param name="references">One for each parameter.</param>
/// <param name="values">Feasible but for the unknowns, and overwritten.</param>
/// <param name="random">The search's generator.</param>
/// <param name="cancellation">Abandons it.</param>
internal sealed class Annealer(
    SummedDensity density, ReferenceLaw[] references, double[] values, RandomStream random, CancellationToken cancellation)
{
    // Each power keeps this share of the effective sample size.
    private const double KeptShare = 0.6;
    private const int MostPowers = 200, MostTriesEach = 8, FewestToStart = 4;

    // The shares of the proposals that draw one parameter anew, and that step one. The rest step them all.
    private const double ShareOfRedraws = 0.15, ShareOfSingleSteps = 0.2;

    // A population that drifts by this many standard errors is moved again, up to so many times at one power and at the last.
    private const double DriftInErrors = 1.5;
    private const int MostRounds = 4, MostLastRounds = 16;

    // At this power a mode of a hundredth of the mass still has over a quarter of the population.
    private const double HotPower = 0.2;

    /// <summary>The last run's population while it was hot. It may lie in light modes that resampling then lost.</summary>
    public Member[] Hot { get; private set; } = [];

    private int Size => density.Size;

    /// <summary>About how many densities a run takes for each member.</summary>
    public static double EvaluationsEach(int size) => (3 + (1.7 * size)) * (3 + (0.6 * size));

    /// <summary>Members from the reference laws at which the density is finite. There may be fewer than were asked for.</summary>
    public List<Member> Scatter(int count, Func<double[], double[]> hintAt)
    {
        var members = new List<Member>();
        for (int tries = 0; members.Count < count && tries < (members.Count < count / 4 ? MostTriesEach : 2) * count; tries++)
        {
            cancellation.ThrowIfCancellationRequested();
            double[] point = Array.ConvertAll(references, reference => reference.Draw(random));
            if (At(point, density.NeedsHint ? hintAt(point) : []) is { } member)
            {
                members.Add(member);
            }
        }

        return members;
    }

    /// <summary>Null if there were too few members to start from, or if the density's work passed a limit.</summary>
    public Member[]? Run(List<Member> scattered, int count, double mostWork)
    {
        Member[] members = [.. scattered];
        double power = 0;
        for (int stage = 0; power < 1; stage++)
        {
            if (members.Length < FewestToStart || stage == MostPowers || density.Work > mostWork)
            {
                return null;
            }

            Hot = power <= HotPower ? members : Hot;
            double[] gains = Array.ConvertAll(members, member => member.LogDensity - member.LogReference);
            double best = gains.Max(), rise = LongestRise(gains, best, 1 - power);
            power = rise == 1 - power ? 1 : power + rise;
            members = Resampled(members, Array.ConvertAll(gains, gain => Math.Exp(rise * (gain - best))), count);
            Settle(members, power, ShareOfRedraws, mostWork);
        }

        return members;
    }

    /// <summary>Lets copies of a few members spread over the mode that they are in.</summary>
    public List<Member> Spread(List<Member> few, int count, double mostWork)
    {
        Member[] members = [.. Enumerable.Range(0, count).Select(i => few[i % few.Count])];
        Settle(members, power: 1, shareOfRedraws: 0, mostWork);
        return [.. members];
    }

    /// <summary>Null where the density is 0 or its filter fails.</summary>
    public Member? At(double[] point, double[] hint)
    {
        double logDensity = density.LogAt(point, hint, values, random), logReference = 0;
        for (int i = 0; i < Size; i++)
        {
            logReference += references[i].LogDensity(point[i]);
        }

        return double.IsFinite(logDensity) ? new(point, density.HintFrom(values), logDensity, logReference) : null;
    }

    /// <summary>The same for the parameters and states that the values hold.</summary>
    public Member? AtValues()
    {
        var point = new double[Size];
        density.Read(values, point, random);
        return At(point, density.HintFrom(values));
    }

    /// <summary>The first densities can differ by hundreds of decades, so the search is on the log of the rise.</summary>
    private static double LongestRise(double[] gains, double best, double most)
    {
        bool KeepsEnough(double rise)
        {
            double sum = 0, squares = 0;
            foreach (double gain in gains)
            {
                double weight = Math.Exp(rise * (gain - best));
                (sum, squares) = (sum + weight, squares + (weight * weight));
            }

            return sum * sum >= KeptShare * gains.Length * squares;
        }

        if (KeepsEnough(most))
        {
            return most;
        }

        var (low, high) = (-690.0, Math.Log(most));
        while (high - low > 0.1)
        {
            (low, high) = KeepsEnough(Math.Exp((low + high) / 2)) ? ((low + high) / 2, high) : (low, (low + high) / 2);
        }

        return Math.Exp(low);
    }

    private Member[] Resampled(Member[] members, double[] weights, int count)
    {
        var chosen = new Member[count];
        double step = Spans.Sum(weights) / count, left = step * random.Uniform();
        for (int i = 0, from = 0; i < count; i++, left += step)
        {
            while (left > weights[from] && from + 1 < members.Length)
            {
                left -= weights[from++];
            }

            chosen[i] = members[from];
        }

        return chosen;
    }

    /// <summary>The last moves give the modes their shapes, so there are more of them.</summary>
    private void Settle(Member[] members, double power, double shareOfRedraws, double mostWork)
    {
        var (fewest, most) = power < 1 ? (1, MostRounds) : (2, MostLastRounds);
        for (int round = 1; Move(members, power, shareOfRedraws) || round < fewest; round++)
        {
            if (round == most || density.Work > mostWork)
            {
                return;
            }
        }
    }

    /// <summary>
    /// Sweeps until each member has had a few steps, and says whether the population drifted or spread meanwhile. It does if
    /// resampling has left it on one stretch of a ridge.
    /// </summary>
    private bool Move(Member[] members, double power, double shareOfRedraws)
    {
        var before = Moments(members);
        double wanted = (0.8 + (Size / 6.0)) * members.Length;
        for (int sweeps = 0; wanted > 0 && sweeps < 4 + Size; sweeps++)
        {
            wanted -= Sweep(members, power, shareOfRedraws);
        }

        double limit = DriftInErrors / Math.Sqrt(members.Length);
        return Moments(members).Zip(before).Any(own =>
            Math.Abs(own.First.Mean - own.Second.Mean) > limit * own.First.Sd || own.First.Sd > (1 + limit) * own.Second.Sd);
    }

    /// <summary>Of each parameter.</summary>
    private (double Mean, double Sd)[] Moments(Member[] members)
    {
        var moments = new (double Mean, double Sd)[Size];
        for (int i = 0; i < Size; i++)
        {
            double sum = 0, squares = 0, origin = members[0].Point[i];
            foreach (var member in members)
            {
                (sum, squares) = (sum + member.Point[i] - origin, squares + Math.Pow(member.Point[i] - origin, 2));
            }

            moments[i] = (origin + (sum / members.Length), Math.Sqrt((squares - (sum * sum / members.Length)) / members.Length));
        }

        return moments;
    }

    /// <summary>One Metropolis-Hastings step for each member. Returns how many were accepted.</summary>
    private int Sweep(Member[] members, double power, double shareOfRedraws)
    {
        cancellation.ThrowIfCancellationRequested();
        int accepted = 0;
        for (int m = 0; m < members.Length; m++)
        {
            double[] point = [.. members[m].Point];
            double logRatio = Propose(point, members, shareOfRedraws);
            if (At(point, members[m].Hint) is { } tried
                && logRatio + Tempered(tried) - Tempered(members[m]) > -random.Exponential())
            {
                (members[m], accepted) = (tried, accepted + 1);
            }
        }

        return accepted;

        double Tempered(Member member) => (power * member.LogDensity) + ((1 - power) * member.LogReference);
    }

    /// <summary>Changes a point, and returns the log of the chance of the way back over that of the way there.</summary>
    private double Propose(double[] point, Member[] members, double shareOfRedraws)
    {
        var (kind, one) = (random.Uniform(), random.Below(Size));
        if (kind < shareOfRedraws)
        {
            double before = references[one].LogDensity(point[one]);
            return before - references[one].LogDensity(point[one] = references[one].Draw(random));
        }

        // Members in different modes are too far apart for a step within one, so some steps are far shorter.
        double[] first = members[random.Below(members.Length)].Point, second = members[random.Below(members.Length)].Point;
        if (kind < shareOfRedraws + ShareOfSingleSteps || first == second || first[one] == second[one])
        {
            point[one] += first[one] == second[one]
                ? random.Normal() * Math.Pow(1e-3, random.Uniform())
                : (first[one] - second[one]) * 2 * Math.Pow(0.03, random.Uniform());
            return 0;
        }

        double length = random.Uniform();
        Spans.AddScaledDifference(
            point, length < 0.1 ? 1 : 2.2 / Math.Sqrt(Size) * Math.Pow(0.07, length * length), first, second);
        return 0;
    }
}
