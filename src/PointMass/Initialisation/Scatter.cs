using PointMass.Compilation;
using PointMass.Graph;
using PointMass.Moves;
using PointMass.Switches;

namespace PointMass.Initialisation;

/// <summary>
/// Scatters a first guess, but less in any parameter that would by itself make the data vastly less probable. A step that is
/// small under a wide prior can be huge in a slope on a covariate in the hundreds, and the search may never recover from it.
/// </summary>
internal sealed class Scatter(ModelStructure structure, FirstGuess guess, LogFullConditional exact, ChainState state)
{
    // The log density may fall by this many times its size at the priors' centres, and by the second number in any case.
    private const double MostFallInSizes = 5, AllowedFall = 100;

    private const double Shrinkage = 0.2, MostNodesToFill = 3e6;
    private const int MostShrinkings = 4;

    /// <summary>Leaves the guess in the state, and returns its log density.</summary>
    /// <param name="reach">As for <see cref="FirstGuess.Fill"/>.</param>
    public double Fill(double reach)
    {
        double scattered = Total(reach);
        Unknown[] reals = [.. structure.Parameters.Where(own => !own.IsInteger && own.Slot == own.Node)];
        if (reach == 0 || guess.Chosen.Count > 0 || (double)reals.Length * guess.Nodes.Length > MostNodesToFill)
        {
            return scattered;
        }

        double[] wanted = [.. state.Values];
        double atCentres = Total(0), least = atCentres - AllowedFall - (MostFallInSizes * Math.Abs(atCentres));
        if (scattered >= least || !structure.Switches.Uses(Mechanism.TamedScatter))
        {
            wanted.CopyTo(state.Values, 0);
            return scattered;
        }

        double[] centres = [.. state.Values];
        double[] tamed = Array.ConvertAll(reals, own => Tame(own, centres[own.Slot], wanted[own.Slot], least));
        foreach (var (parameter, value) in reals.Zip(tamed))
        {
            guess.Chosen[parameter.Slot] = value;
        }

        double total = Total(reach);
        guess.Chosen.Clear();
        return total;
    }

    /// <summary>A step that is too bad goes to the better side of the centre, and is shortened until it will do.</summary>
    private double Tame(Unknown parameter, double centre, double value, double least)
    {
        var transform = UnconstrainingTransform.Of(parameter);
        double ValueAt(double share) => transform.FromFree(double.Lerp(transform.ToFree(centre), transform.ToFree(value), share));
        double TotalAt(double share)
        {
            guess.Chosen[parameter.Slot] = ValueAt(share);
            double total = Total(0);
            guess.Chosen.Clear();
            return total;
        }

        double step = 1;
        for (int i = 0; i < MostShrinkings; i++, step *= Shrinkage)
        {
            double onward = TotalAt(step), back = i == 0 && onward >= least ? onward : TotalAt(-step);
            step = back > onward ? -step : step;
            if (Math.Max(onward, back) >= least)
            {
                break;
            }
        }

        return ValueAt(step);
    }

    private double Total(double reach)
    {
        guess.Fill(state.Values, state.Random, reach);
        return exact.Total(state.Values);
    }
}
