using PointMass.Graph;
using PointMass.Switches;

namespace PointMass.Moves;

/// <summary>
/// Chooses the form of each array's coordinates, and remembers it from one design to the next. Not thread-safe.
/// </summary>
internal sealed class CentringChooser(CoordinateForms forms, Switchboard switches)
{
    // Another form must cut the misfit by this factor, since a small gain is as likely to be noise.
    private const double ClearGain = 0.97;

    // Warm-up sees little of the tails, which are where a logit or a ridge bends most. So a form that is straight there may look
    // worse by this factor.
    private const double AllowanceForTails = 1.2;

    // A transform is far from linear if its slope varies by this factor over the draws.
    private const double LeastBend = 4;

    // Each reflection adds an error of the first order in the step, so many coordinates that meet walls force tiny steps.
    private const int LongestReflected = 40;

    private readonly Dictionary<Variable, Centring> centringOf = [];

    /// <summary>Whether no level stays centred if its innovation has bounds, which trajectories would run into.</summary>
    public bool AvoidsConfinedLevels { get; set; }

    /// <summary>The forms last chosen.</summary>
    public Centring[] CentringsOf(int[] positions) => Array.ConvertAll(positions, position =>
        (forms.WallsOf(position), centringOf.GetValueOrDefault(forms.VariableAt(position))) switch
        {
            (not null, _) when forms.Unknowns[position].IsInteger => Centring.Reflected,
            (_, Centring.Centred or Centring.Reflected) when AvoidsConfinedLevels && forms.IsConfinedLevel(position) =>
                Centring.Innovation,
            (null, Centring.Reflected) => Centring.Centred,
            (_, var centring) => centring,
        });

    /// <summary>
    /// Tries each form on each array in turn, and keeps those under which the draws look most normal for their work.
    /// </summary>
    /// <param name="best">The target so far.</param>
    /// <param name="draws">Every unknown's value, with the gradient by the unknowns that the target changes.</param>
    /// <param name="targetOf">Makes a target on the same unknowns.</param>
    public SmoothTarget Choose(SmoothTarget best, EvaluatedPoint[] draws, Func<Coordinates, SmoothTarget> targetOf)
    {
        int[] positions = best.Coordinates.Positions;
        best = StartPartlyCentred(best.Coordinates) is { } partial ? targetOf(partial) : best;
        double least = Misfit(best, draws);
        foreach (var array in positions.GroupBy(forms.VariableAt))
        {
            foreach (var centring in forms.ChoicesFor(array.ElementAt(array.Count() / 2)).Union(forms.ChoicesFor(array.Last()))
                .Except([centringOf.GetValueOrDefault(array.Key)])
                .Where(form => form != Centring.Filtered || switches.Uses(Mechanism.FilteredForm)))
            {
                Try(centring, array.Key);
            }
        }

        // A ridge is straight only if all its unknowns are reflected, so they are tried together before each is tried alone.
        Variable[] flat = [.. positions.Where(position => forms.VariableAt(position).Length <= LongestReflected)
            .Where(position => IsBentByLogit(position, draws) && switches.Uses(Mechanism.Reflection))
            .Select(forms.VariableAt).Distinct()];
        if (!Array.TrueForAll(flat, IsReflected))
        {
            Try(Centring.Reflected, flat);
        }

        foreach (var variable in flat.Length > 1 ? flat : [])
        {
            Try(IsReflected(variable) ? Centring.Centred : Centring.Reflected, variable);
        }

        return best;

        void Try(Centring centring, params Variable[] variables)
        {
            var before = Array.ConvertAll(variables, centringOf.GetValueOrDefault);
            Array.ForEach(variables, variable => centringOf[variable] = centring);
            var tried = targetOf(best.Coordinates with { Centrings = CentringsOf(positions) });
            if (Misfit(tried, draws) is var misfit && misfit < Allowance(before[0], centring) * least)
            {
                (best, least) = (tried, misfit);
                return;
            }

            for (int i = 0; i < variables.Length; i++)
            {
                centringOf[variables[i]] = before[i];
            }
        }
    }

    /// <summary>Gives each ridge its coordinates, unless the draws look clearly less normal in them.</summary>
    public SmoothTarget Straighten(
        SmoothTarget best, Ridge[] ridges, EvaluatedPoint[] draws, Func<Coordinates, SmoothTarget> targetOf)
    {
        double least = ridges.Length == 0 ? 0 : Misfit(best, draws);
        foreach (var ridge in ridges)
        {
            var tried = targetOf(best.Coordinates.With(ridge, forms.Order));
            double misfit = Misfit(tried, draws);
            (best, least) = misfit < AllowanceForTails * least ? (tried, Math.Min(least, misfit)) : (best, least);
        }

        return best;
    }

    /// <summary>
    /// The partly centred form follows each element's own likelihood, so it is seldom far from the best. Others must beat it.
    /// Returns null if no array of reals can take it.
    /// </summary>
    private Coordinates? StartPartlyCentred(Coordinates coordinates)
    {
        bool any = false;
        foreach (var array in coordinates.Positions.GroupBy(forms.VariableAt))
        {
            if (forms.Unknowns[array.Last()] is { IsInteger: false } last && last.Node == last.Slot
                && forms.ChoicesFor(array.Last()).Contains(Centring.Partial))
            {
                (centringOf[array.Key], any) = (Centring.Partial, true);
            }
        }

        return any ? coordinates with { Centrings = CentringsOf(coordinates.Positions) } : null;
    }

    private static double Allowance(Centring from, Centring to) =>
        to == Centring.Reflected ? AllowanceForTails : from == Centring.Reflected ? 1 / AllowanceForTails : ClearGain;

    /// <summary>A form that fails at some of the draws is no form to choose.</summary>
    private static double Misfit(SmoothTarget target, EvaluatedPoint[] draws) =>
        target.InCoordinates(draws) is var seen && seen.Length == draws.Length
            ? NormalMisfit.Of(seen) * Math.Sqrt(target.Work)
            : double.PositiveInfinity;

    private bool IsReflected(Variable variable) => centringOf.GetValueOrDefault(variable) == Centring.Reflected;

    /// <summary>Whether a real unknown under a flat law ranges so widely that its logit is far from linear.</summary>
    private bool IsBentByLogit(int position, EvaluatedPoint[] draws)
    {
        if (forms.Unknowns[position].IsInteger || forms.WallsOf(position) is null)
        {
            return false;
        }

        var transform = UnconstrainingTransform.Of(forms.Unknowns[position]);
        double[] slopes = Array.ConvertAll(draws, draw => transform.Jacobian(draw.Point[position]));
        return slopes.Max() > LeastBend * slopes.Min();
    }
}
