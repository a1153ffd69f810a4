using PointMass.Numerics;

namespace PointMass.Inference;

/// <summary>
/// Anneals a population and maps its peaks. One population can lose a mode by chance, so where there are several, more are
/// annealed until one finds nothing new. Not thread-safe.
/// </summary>
/// <param name="density">The posterior.</param>
/// <param name="annealer">On that density.</param>
/// <param name="mapper">For its populations.</param>
/// <param name="hintAt">A first hint at a point.</param>
/// <param name="values">Overwritten.</param>
/// <param name="random">The search's generator.</param>
internal sealed class ModeFinder(
    SummedDensity density, Annealer annealer, PeakMapper mapper, Func<double[], double[]> hintAt, double[] values,
    RandomStream random)
{
    private const int MostMembers = 384, MostRounds = 4, DrawsForNoise = 10;

    // Above this sd of its log weights, a filter's errors could pass for modes or hide them. Those of a normal approximation
    // change slowly with the parameters, so for a long series it is the sd for each state that counts.
    private const double MostNoise = 2.5, MostNoiseOfState = 0.15, MostNoiseOfParticles = 2;

    // A population that drifted for this many times the usual work may have ended in one mode of several.
    private const double HardInUsualWork = 2.5;

    /// <summary>The work that the smallest population is likely to take.</summary>
    public double LeastWork => LeastWorkOf(density.Size, density.WorkOfOne);

    private int Fewest => FewestFor(density.Size);

    private double WorkEach => Annealer.EvaluationsEach(density.Size) * density.WorkOfOne;

    /// <inheritdoc cref="LeastWork"/>
    public static double LeastWorkOf(int parameters, double workOfDensity) =>
        FewestFor(parameters) * Annealer.EvaluationsEach(parameters) * workOfDensity;

    /// <summary>Null if the filter is too rough, or if no population reached the posterior within the most work.</summary>
    /// <param name="scouts">
    /// Values that local searches have settled on. They test the filter, and may lie in a mode that is too narrow to anneal into.
    /// </param>
    /// <param name="usualWork">For the first population.</param>
    /// <param name="mostWork">For all of them.</param>
    public ModeMap? Find(double[][] scouts, double usualWork, double mostWork)
    {
        var known = new List<Member>();
        double[] weights = Array.ConvertAll(scouts, scout => density.Weigh(density.HintFrom(scout), [.. scout], random));
        foreach (double[] scout in scouts.Where((_, i) => !(weights[i] < weights.Max() - PeakMapper.Hopeless)))
        {
            scout.CopyTo(values, 0);
            if (annealer.AtValues() is not { } member || NoiseIfSteady([member]) is null)
            {
                return null;
            }

            known.Add(member);
        }

        ModeMap? map = null;
        bool wantsMore = true;
        for (int round = 0; round < MostRounds && wantsMore; round++)
        {
            double work = round == 0 ? usualWork : Math.Max(usualWork, (mostWork - density.Work) / (2 * MostRounds));
            int count = (int)Math.Clamp(work / WorkEach, Fewest, MostMembers);
            if (annealer.Run(annealer.Scatter(count, hintAt), count, mostWork) is not { } members
                || NoiseIfSteady(members) is not { } noise)
            {
                break;
            }

            bool wasHard = density.Work > HardInUsualWork * count * WorkEach;
            map = mapper.Map([.. members, .. round == 0 ? known : []], map, noise);
            wantsMore = map.MayLackModes || (round == 0 && (map.Modes > 1 || wasHard));
        }

        return map;
    }

    private static int FewestFor(int parameters) => 32 + (4 * parameters);

    /// <summary>
    /// The sd of the log weight of a draw of the states, given the parameters. Null if it is too high, or many draws fail.
    /// </summary>
    private double? NoiseIfSteady(Member[] members)
    {
        double squares = 0;
        int count = 0;
        for (int pair = 0; pair < DrawsForNoise; pair++)
        {
            var (point, hint, _, _) = members[random.Below(members.Length)];
            double difference = density.Draw(point, hint, values, random) - density.Draw(point, hint, values, random);
            (squares, count) = double.IsFinite(difference) ? (squares + (difference * difference), count + 1) : (squares, count);
        }

        double noise = Math.Sqrt(squares / (2 * count)), most = density.Accuracy == Accuracy.Unbiased
            ? MostNoiseOfParticles
            : Math.Max(MostNoise, MostNoiseOfState * Math.Sqrt(members[0].Hint.Length));
        return 2 * count > DrawsForNoise && noise < most ? noise : null;
    }
}
