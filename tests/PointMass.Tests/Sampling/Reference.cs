using System.Globalization;

namespace PointMass.Tests.Sampling;

/// <summary>A known posterior mean and sd, with the Monte Carlo error of the mean.</summary>
internal sealed record Reference(string Name, double Mean, double Sd, double Error = 0)
{
    public static Reference[] Of(string example) => Read(Repository.PathOf("examples", example, "reference.csv"));

    /// <summary>From the points of an enumeration or a grid.</summary>
    public static Reference OfWeighted(string name, IEnumerable<(double Value, double Weight)> points)
    {
        var all = points.ToList();
        double total = all.Sum(point => point.Weight), mean = all.Sum(point => point.Weight * point.Value) / total;
        return new(name, mean, Math.Sqrt(all.Sum(point => point.Weight * Math.Pow(point.Value - mean, 2)) / total));
    }

    /// <summary>From a file with the columns variable, mean, sd and mcse.</summary>
    public static Reference[] Read(string path) =>
    [
        .. File.ReadLines(path).Skip(1).Select(line =>
        {
            string[] fields = line.Split(',');
            double[] numbers = Array.ConvertAll(fields[^3..], field =>
                double.TryParse(field, CultureInfo.InvariantCulture, out double number) ? number : 0);
            return new Reference(string.Join(',', fields[..^3]).Trim('"'), numbers[0], numbers[1], numbers[2]);
        }),
    ];
}
