using PointMass.Distributions;
using PointMass.Graph;
using PointMass.Inference;
using PointMass.Numerics;

namespace PointMass.Moves;

/// <summary>
/// A point mass proposal for one parameter: a cell from a fixed law over its whole range, and a point in the cell. Its partners
/// shift by the difference of their ridge between the two cells. The unknowns about it keep their standard scores under the
/// Laplace approximation given the parameter, a change of variables whose Jacobian is paid. It is accepted on the exact density,
/// and refused wherever the approximation fails at either end.
/// </summary>
internal sealed class ScanMove : IMove
{
    // The law mixes the profile with flattened versions, since the other parameters move it about.
    private static readonly (double Power, double Share)[] Mixture = [(1, 0.5), (0.35, 0.35), (0.08, 0.15)];

    // A chain leaves a plateau only by a proposal near its edge, which the profile does not favour. Few proposals are accepted
    // there, so it makes as many as this many processor cycles pay for.
    private const double ShareByDistance = 0.6, NegligibleWork = 1e5, MostTries = 16;

    private readonly int tries = 1;
    private readonly Scanner scanner;
    private readonly GaussianFilter filter;
    private readonly int slot;
    private readonly int[] changed;
    private readonly Unknown[] partners;
    private readonly double[] chances, old, scores;

    public ScanMove(Scanner scanner, Profile profile, double stepsPerPoint)
    {
        (this.scanner, filter, slot, Profile) = (scanner, scanner.Filter, scanner.Target.Parameter.Slot, profile);
        partners = profile.Ridge.Length > 0 ? scanner.Target.Partners : [];
        changed = [slot, .. partners.Select(partner => partner.Slot), .. filter.States];
        (chances, old, scores) =
            (new double[profile.Points.Length], new double[changed.Length], new double[filter.States.Length]);
        Array.ForEach(Mixture, part => Spans.AddScaled(chances, part.Share, profile.Weights(part.Power)));
        double work = chances.Length + (((2 * stepsPerPoint) + 1) * scanner.WorkPerStep);
        if (scanner.Target.HasPlateauIn(profile))
        {
            Spans.Scale(chances, 1 - ShareByDistance);
            Spans.AddScaled(chances, ShareByDistance, profile.WeightsByDistance());
            tries = (int)Math.Clamp(NegligibleWork / work, 1, MostTries);
        }

        (StepsPerPoint, Work) = (stepsPerPoint, tries * work);
    }

    public Profile Profile { get; }

    public double StepsPerPoint { get; }

    public double Work { get; }

    public AcceptanceCounts Step(ChainState state)
    {
        bool hasMoved = false;
        for (int turn = 0; turn < tries; turn++)
        {
            hasMoved |= Try(state);
        }

        return AcceptanceCounts.Of(hasMoved);
    }

    private bool Try(ChainState state)
    {
        var (values, random) = (state.Values, state.Random);
        double before = values[slot], from = scanner.Transform.ToFree(before);
        int cell = Weights.Draw(random, chances);
        double to = Profile.IsDiscrete
            ? Profile.Points[cell] : double.Lerp(Profile.Edges[cell], Profile.Edges[cell + 1], random.Uniform());
        if (to == from || Profile.CellOf(from) < 0)
        {
            return to == from;
        }

        for (int i = 0; i < old.Length; i++)
        {
            old[i] = values[changed[i]];
        }

        double logRatio = LogProposal(Profile.CellOf(from)) - LogProposal(cell) - scanner.Transform.LogJacobian(before)
            - scanner.LogDensity(values);
        filter.Read(values, scores);
        bool accepted =
            !double.IsNaN(scanner.LogMarginal(values))
                && random.Accepts(logRatio + CarryTo(to, Profile.CellOf(from), cell, values));
        for (int i = 0; i < old.Length && !accepted; i++)
        {
            values[changed[i]] = old[i];
        }

        scanner.Settle(values);
        return accepted;
    }

    /// <summary>Returns the log density at the new point, with the Jacobians.</summary>
    private double CarryTo(double point, int fromCell, int toCell, double[] values)
    {
        filter.ToScores(filter.Last, scores);
        double logJacobian = (filter.Last.LogDeterminant / 2) + scanner.Put(point, values);
        for (int k = 0; k < partners.Length; k++)
        {
            var transform = UnconstrainingTransform.Of(partners[k]);
            ref double value = ref values[partners[k].Slot];
            logJacobian -= transform.LogJacobian(value);
            value = transform.FromFree(transform.ToFree(value) + Profile.Ridge[toCell][k] - Profile.Ridge[fromCell][k]);
            logJacobian += transform.LogJacobian(value);
        }

        if (!double.IsFinite(logJacobian) || double.IsNaN(scanner.LogMarginal(values)))
        {
            return double.NegativeInfinity;
        }

        filter.FromScores(filter.Last, scores, values);
        return logJacobian - (filter.Last.LogDeterminant / 2) + scanner.LogDensity(values);
    }

    private double LogProposal(int cell) => Math.Log(chances[cell] / (Profile.Edges[cell + 1] - Profile.Edges[cell]));
}
