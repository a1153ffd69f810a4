using System.Globalization;
using System.Text;
using PointMass.Draws;
using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Sampling;

namespace PointMass.Tests.Runs;

public sealed class DrawTextTests
{
    private readonly RowFormatter single = new(1);

    [Theory]
    [InlineData(0, "0")]
    [InlineData(-0.0, "0")]
    [InlineData(-17, "-17")]
    [InlineData(999999999, "999999999")]
    [InlineData(123456789012345, "123456789012345")]
    [InlineData(1.25, "1.25")]
    [InlineData(-0.001, "-0.001")]
    [InlineData(Math.PI, "3.14159265")]
    [InlineData(12345678.96, "12345679")]
    [InlineData(9.9999999999, "10")]
    [InlineData(0.99999999999, "1")]
    [InlineData(1.23456789012e-5, "0.0000123456789")]
    [InlineData(-1.23456789012e-7, "-1.23456789012E-07")]
    [InlineData(1234567890.5, "1234567890.5")]
    [InlineData(double.NaN, "NaN")]
    [InlineData(double.NegativeInfinity, "-Inf")]
    public void Numbers_are_written_as_people_would(double value, string expected) => Assert.Equal(expected, Write(ref value));

    [Fact]
    public void Any_number_keeps_nine_digits_and_reads_back_as_the_value_that_the_writer_reports()
    {
        var random = new RandomStream(1);
        for (int i = 0; i < 200_000; i++)
        {
            double decade = Math.Pow(10, random.Below(40) - 20), value = (i % 5) switch
            {
                0 => BitConverter.UInt64BitsToDouble(random.NextBits()),
                1 => Math.Round(random.Normal() * decade),
                2 => decade * (1 + (random.Normal() * Math.Pow(10, -random.Below(17)))),
                _ => random.Normal() * decade,
            };
            double rounded = value;
            string text = Write(ref rounded);
            int position = 0;

            Assert.Equal(rounded, double.Parse(text, CultureInfo.InvariantCulture));
            Assert.Equal(rounded, DrawText.Read(Encoding.ASCII.GetBytes(text + ","), ref position));
            Assert.Equal(text.Length, position);
            Assert.False(Math.Abs(rounded - value) > (double.IsInteger(value) ? 0 : 5.0001e-9 * Math.Abs(value)), text);
        }
    }

    [Fact]
    public void A_column_that_barely_moves_keeps_all_its_digits()
    {
        var formatter = new RowFormatter(2);
        byte[] line = new byte[formatter.Room];
        formatter.Anchor([1e7, 1e6]);
        Assert.Equal(
            "10000000.123456,10000000.1\n", Encoding.ASCII.GetString(
                line, 0, formatter.Write([10000000.123456, 10000000.123456], line)));
    }

    [Fact]
    public void Dotted_names_give_way_to_those_that_Stan_can_read()
    {
        string[] names = ["sigma.y", "sigma_y", "sigma_y_2", "lp__", ".a"];
        Variable[] variables = [.. names.Select(name => new Variable(name, [], 0)), new Variable("x.1", [2, 2], 0)];
        var columns = new DrawColumns(variables.Select(variable => new MonitoredVariable(variable)));

        Assert.Equal(
            "lp__,sigma_y_3,sigma_y,sigma_y_2,lp_,v_a,x_1.1.1,x_1.2.1,x_1.1.2,x_1.2.2\n", Encoding.UTF8.GetString(
                StanCsv.Names(columns)));
        Assert.Equal((8, -1, -1), (columns.ColumnOf("x.1[1, 2]"), columns.ColumnOf("x.1[3,1]"), columns.ColumnOf("x.1")));
    }

    [Theory]
    [InlineData("x[1]", "x[1]")]
    [InlineData("x[1,2]", "\"x[1,2]\"")]
    [InlineData("say \"hi\"", "\"say \"\"hi\"\"\"")]
    [InlineData("=1+1", "'=1+1")]
    [InlineData(" @SUM(A1)", "' @SUM(A1)")]
    [InlineData("-2.5", "-2.5")]
    public void Text_stays_text_in_a_spreadsheet(string text, string expected) => Assert.Equal(expected, CsvText.Field(text));

    private string Write(ref double value)
    {
        byte[] text = new byte[single.Room];
        single.Anchor([double.NaN]);
        return Encoding.ASCII.GetString(text, 0, single.Write(new Span<double>(ref value), text) - 1);
    }
}
