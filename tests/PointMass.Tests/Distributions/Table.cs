using System.Globalization;
using PointMass.Symbolic;

namespace PointMass.Tests.Distributions;

/// <summary>Reads the tables that make-tables.R writes.</summary>
internal static class Table
{
    public static List<Row> Read(string file) =>
    [
        .. File.ReadLines(Repository.PathOf("tests", "PointMass.Tests", "Distributions", file)).Skip(1)
            .Select(line => (Line: line, Cells: line.Split(',')))
            .Select(row => new Row(row.Line, row.Cells[0], Numbers(row.Cells[1].Split(' ')), Numbers(row.Cells[2..]))),
    ];

    public static Expr[] Constants(params double[] values) => Array.ConvertAll(values, Expr.Constant);

    public static Expr[] Variables(int count) => [.. Enumerable.Range(0, count).Select(Expr.Variable)];

    public static void AssertClose(double expected, double actual, double tolerance, object what) => Assert.True(
        expected == actual || (double.IsFinite(expected) && Math.Abs(actual - expected) <= tolerance * (1 + Math.Abs(expected))),
        $"{what}: expected {expected}, got {actual}");

    private static double[] Numbers(string[] cells) =>
        Array.ConvertAll(cells, cell => double.Parse(cell, CultureInfo.InvariantCulture));

    internal sealed record Row(string Line, string Name, double[] Arguments, double[] Values);
}
