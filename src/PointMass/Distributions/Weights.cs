using PointMass.Numerics;

namespace PointMass.Distributions;

/// <summary>Weights of categories or components, which need not add up to 1. Places count from 0.</summary>
internal static class Weights
{
    public static bool AreValid(ReadOnlySpan<double> weights) => Least(weights) >= 0 && Total(weights) > 0;

    public static double Total(ReadOnlySpan<double> weights)
    {
        double total = 0;
        foreach (double weight in weights)
        {
            total += weight;
        }

        return total;
    }

    public static double Least(ReadOnlySpan<double> weights)
    {
        double least = double.PositiveInfinity;
        foreach (double weight in weights)
        {
            least = Math.Min(least, weight);
        }

        return least;
    }

    public static int Heaviest(ReadOnlySpan<double> weights)
    {
        int heaviest = 0;
        for (int k = 1; k < weights.Length; k++)
        {
            heaviest = weights[k] > weights[heaviest] ? k : heaviest;
        }

        return heaviest;
    }

    public static int Draw(RandomStream random, ReadOnlySpan<double> weights)
    {
        double rest = random.Uniform() * Total(weights);
        for (int k = 0; k < weights.Length; k++)
        {
            rest -= weights[k];
            if (rest < 0)
            {
                return k;
            }
        }

        // Reached only by rounding, and the last place may have no weight.
        return Heaviest(weights);
    }
}
