using PointMass.Numerics;

namespace PointMass.Filtering;

/// <summary>
/// Takes in an observation of any law that reads one normal combination, on a grid of that combination's values.
/// </summary>
internal static class Quadrature
{
    private const int Points = Cloud.Batch, MostGrids = 12;

    // A grid reaches this many standard deviations each way, and will do once it has a point or more for each.
    private const double Reach = 8;

    /// <summary>Records the forecast, and returns the combination's mean and variance given the observation.</summary>
    public static (double Mean, double Variance) Observe(
        LinearStep own, double mean, double variance, FilterRoom room, PassRecord record)
    {
        var (step, cloud, sd) = (own.Step, room.Cloud, Math.Sqrt(variance));
        cloud.Start(Points, Points, Cloud.FirstRegister + step.Arguments.Length);
        var (centre, spacing, after) = (mean, 2 * Reach * sd / Points, (Mean: mean, Variance: variance));
        for (int grid = 1; ; grid++)
        {
            double logDensity = record.LogDensities[step.Output] = Weigh(own, centre, spacing, mean, sd, room);
            after = cloud.MomentsOf(Cloud.Normals);
            double spread = Math.Sqrt(after.Variance);
            bool isCovered = Math.Abs(after.Mean - centre) + (5 * spread) <= spacing * Points / 2;
            if ((isCovered && spread >= spacing) || grid == MostGrids || !double.IsFinite(logDensity) || sd == 0)
            {
                break;
            }

            (centre, spacing) = (after.Mean, Math.Max(2 * Reach * spread / Points, spacing / (isCovered ? 8 : 1)));
        }

        if (record.Samples > 0)
        {
            Forecast(own, mean, sd, spacing, room, record);
        }

        return after;
    }

    /// <summary>Leaves the cloud with the grid's posterior weights, and returns the observation's log density.</summary>
    private static double Weigh(LinearStep own, double centre, double spacing, double mean, double sd, FilterRoom room)
    {
        var cloud = room.Cloud;
        for (int i = 0; i < Points; i++)
        {
            cloud[Cloud.Normals][i] = centre + (spacing * (i - ((Points - 1) / 2.0)));
        }

        cloud.Apply(own.Formula!, room.Values);
        cloud[Cloud.Logs].CopyTo(cloud[Cloud.Uniforms]);
        for (int i = 0; i < Points && sd > 0; i++)
        {
            double score = (cloud[Cloud.Normals, i] - mean) / sd;
            cloud[Cloud.Logs][i] += Math.Log(Points * spacing / sd / Math.Sqrt(2 * Math.PI)) - (score * score / 2);
        }

        cloud[Cloud.Weights].Fill(1.0 / Points);
        double logDensity = cloud.Reweigh();
        cloud.AcceptNewWeights();
        return logDensity;
    }

    /// <summary>Beyond the grid the observation is all but impossible, so its tails are there as they are at the ends.</summary>
    private static void Forecast(LinearStep own, double mean, double sd, double spacing, FilterRoom room, PassRecord record)
    {
        var (step, cloud) = (own.Step, room.Cloud);
        var arguments = room.Arguments(step.Arguments.Length);
        var (below, above, before) = (0.0, 0.0, LogTails.AllAbove);
        for (int i = 0; i < Points; i++)
        {
            var edge = i == Points - 1 || sd == 0
                ? LogTails.AllBelow
                : TailAreas.Normal((cloud[Cloud.Normals, i] + (spacing / 2) - mean) / sd);
            var tails = FilterRoom.TailsOf(step.Law!, step.Value, Read(cloud, i, arguments), cloud[Cloud.Uniforms, i]);
            double mass = Math.Exp(before.Until(edge));
            (below, above, before) = (below + (mass * tails.Below), above + (mass * tails.Above), edge);
        }

        (record.Below[step.Output], record.Above[step.Output]) = (below, above);
        var draws = record.DrawsOf(step.Output);
        for (int i = 0; i < draws.Length; i++)
        {
            if (i % Points == 0)
            {
                foreach (ref double value in cloud[Cloud.Normals])
                {
                    value = mean + (sd * room.Random.Normal());
                }

                cloud.Apply(own.Formula!, room.Values);
            }

            draws[i] = step.Law!.Draw(room.Random, Read(cloud, i % Points, arguments));
        }
    }

    private static Span<double> Read(Cloud cloud, int point, Span<double> arguments)
    {
        for (int i = 0; i < arguments.Length; i++)
        {
            arguments[i] = cloud[Cloud.FirstRegister + i, point];
        }

        return arguments;
    }
}
