namespace PointMass.Tests.Sampling;

/// <summary>Holds a fit against known moments. It stands apart from them because the benchmarks have no assertions.</summary>
internal static class Agreement
{
    extension(Reference)
    {
        /// <summary>
        /// Means agree to 5 standard errors, plus 2% of an sd for the error in those errors. The sd of an sd from n effective
        /// draws is about 1 / sqrt(2n) of it for a normal; tails here are heavier, so it is the typical sd that must agree.
        /// </summary>
        public static void AssertAgrees(FitResult fit, IEnumerable<Reference> references)
        {
            var logRatios = new List<double>();
            double leastEss = double.MaxValue;
            foreach (var known in references)
            {
                var found = fit[known.Name];
                bool isNearlyFixed = found.Median == Math.Round(found.Median) && known.Sd < 0.2;
                double error = double.Hypot(double.IsNaN(found.Mcse) ? 0 : found.Mcse, known.Error);
                Assert.True(
                    Math.Abs(found.Mean - known.Mean) <= (5 * error) + (isNearlyFixed ? 0.035 : 0.02 * known.Sd),
                    $"{known.Name} has mean {found.Mean} with error {error}, not {known.Mean}");
                if (!isNearlyFixed)
                {
                    Assert.True(
                        found is { RHat: < 1.05, BulkEss: > 100 },
                        $"{known.Name} has R-hat {found.RHat} and ESS {found.BulkEss}");
                    logRatios.Add(Math.Abs(Math.Log(found.Sd / known.Sd)));
                    leastEss = Math.Min(leastEss, found.BulkEss);
                }
            }

            Assert.InRange(logRatios.Order().ElementAt(logRatios.Count / 2), 0, 0.02 + (3 / Math.Sqrt(2 * leastEss)));
        }
    }
}
