using System.Globalization;

namespace PointMass.Graph;

/// <summary>Numbers as messages show them.</summary>
internal static class NumberText
{
    public static string Of(double number) =>
        number.ToString(
            double.IsInteger(number) || Math.Abs(number - Math.Round(number)) < 1e-4 ? "G15" : "G6",
            CultureInfo.InvariantCulture);
}
