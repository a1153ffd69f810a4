using PointMass.Data;
using PointMass.Graph;
using PointMass.Runs;
using PointMass.Symbolic;
using PointMass.Tests.Graph;

namespace PointMass.Tests.Labels;

/// <summary>Files are separated by '&amp;', and are called a.csv, b.csv and so on. In each, a bar ends a line.</summary>
public sealed class MatchingTests
{
    private const string Rows = "m ~ dnorm(0, 1); for (i in 1:length(y)) y[i] ~ dnorm(m * w[i], 1)";
    private const string Grid = "m ~ dnorm(0, 1); for (i in 1:dim(y)[1]) for (j in 1:dim(y)[2]) y[i, j] ~ dnorm(m * W, 1)";
    private const string Lookup = "m ~ dnorm(0, 1); for (i in 1:length(y)) { w[i] <- area[site[i]]; y[i] ~ dnorm(m * w[i], 1) }";

    [Theory]
    [InlineData(Rows, "site,y|a,1|b,2|c,3 & site,w|c,30|a,10|b,20", "", "10,20,30", null)]
    [InlineData(Rows, "site,w|c,30|a,10|b,20 & site,y|a,1|b,2|c,3", "", "10,20,30", null)]
    [InlineData(Rows, "plot,y|7,1|9,2 & plot,w|9.0,20|7.0,10", "", "10,20", null)]
    [InlineData(Rows, "name,y|a,1|b,2 & region,site,w|N,b,20|N,a,10", "", "10,20", null)]
    [InlineData(Rows, "index,y|0,1|1,2 & index,w|1,20|0,10", "", "20,10", null)]
    [InlineData(Rows, "site,y|a,1|b,2 & site,w|c,30|b,20|a,10", "", "10,20", "b.csv: left out 'c', which a.csv does not have")]
    [InlineData(Rows, "site,y|a,1|b,2 & site,w|B,20|a,10", "", "10,20", "has 'B' where that has 'b'")]
    [InlineData(Rows, "site,y|a,1|b,2 & site,w|d,20|c,10", "", "20,10", "so that 'd' goes with 'a'")]
    [InlineData(Rows, "year,y|2001,1|2002,2 & year,w|2001,10|2002,20|2003,30", "", "10,20,30", null)]
    [InlineData(Rows, "t,y|1,1|2,2 & year,w|2001,10|2002,20", "", "10,20", null)]
    [InlineData(Rows, "date,y|2001-01-31,1|2001-02-28,2 & month,w|Jan 2001,10|Feb 2001,20", "", "10,20", null)]
    [InlineData(Rows, "year,y|2001,1|2002,2 & yr,w|1991,10|1992,20", "", "10,20", "add --join year to align them")]
    [InlineData(Rows, "year,y|2001,1|2002,2 & year,w|2002,20|2001,10", "join year", "10,20", null)]
    [InlineData(Rows, "date,y|2021-03-14,1|2021-03-15,2 & date,w|15/3/21,20|14/3/21,10", "join date", "10,20", null)]
    [InlineData(Rows, "code2,y|5,1|3,2|5,3 & code2,w|3,30|5,50", "join code2", "50,30,50", null)]
    [InlineData("m ~ dnorm(0, 1); for (i in 1:2) y[i] ~ dnorm(m * w[i + 1], 1)",
        "year,y|2001,1|2002,2 & year,w|2000,0|2001,10|2002,20", "", "0,10,20", null)]
    [InlineData("m ~ dnorm(0, 1); for (i in 1:2) { w[i] ~ dnorm(m, 1); y[i] ~ dnorm(w[i] * year[i], 1) }",
        "year,y|2001,1|2002,2 & year,w|2002,20", "join year", "NA,20", "there is nothing for '2001' of a.csv")]
    [InlineData("m ~ dnorm(0, 1); mu <- m * w; y[1:2] ~ dmnorm(mu[], P)",
        "site,y|a,1|b,2 & site,w|b,20|a,10", "P=cbind(c(1,0),c(0,1))", "10,20", "'P' has no labels")]
    [InlineData("m ~ dnorm(0, 1); for (i in 1:2) y[i] ~ dnorm(m * w[row[i]], 1)",
        "site,row,y|a,2,1|b,1,2 & site,w|b,20|a,10", "", "20,10", null)]
    [InlineData("m ~ dnorm(0, 1); for (i in 1:2) y[i] ~ dnorm(m * sum(w), 1)",
        "site,y|a,1|b,2 & site,w|b,20|a,10", "", "20,10", "in another order, and each is left as it is")]
    [InlineData("m ~ dnorm(0, 1); for (i in 1:2) y[i] ~ dnorm(m * sum(w[i, ]), 1)",
        "site,y,u|a,1,5|b,2,6 & site,v|b,20|a,10", "w=cbind(u,v)", "5,6,10,20", null)]
    [InlineData(Lookup, "site,y|b,1|a,2|b,3 & site,area|c,30|b,20|a,10", "", "20,10,20", null)]
    [InlineData(Lookup, "place,y|b,1|a,2|b,3 & name,area|b,20|a,10", "site=place", "20,10,20", null)]
    [InlineData(Lookup, "plot,y|205,1|101,2|205,3 & id,area|101,10|205,20", "site=factor(plot)", "20,10,20", null)]
    [InlineData("for (k in 1:3) s[k] ~ dnorm(0, 1); for (i in 1:2) { y[i] ~ dnorm(s[home[i]] - s[away[i]], 1); w[i] <- away[i] }",
        "home,away,y|Ayr,Cork,1|Bath,Cork,2", "", "3,3", null)]
    [InlineData("for (k in 1:2) { b[k] ~ dnorm(0, 1); c[k] ~ dnorm(0, 1) }; for (i in 1:2) y[i] ~ dnorm(b[w[i]] + c[v[i]], 1)",
        "w,v,y|none,net,1|all,line,2", "", "2,1", null)]
    [InlineData(Rows, "k,y|low,1|high,2", "w=factor(k,levels=c('low','high'))", "1,2", null)]
    [InlineData(Rows, "year,y|2001,1|2004,2|2002,1", "w=factor(year)", "1,4,2", null)]
    [InlineData("m ~ dnorm(0, 1); for (i in 1:2) { y[i] ~ dnorm(m, 1); "
        + "w[i] <- 10000 * month(d[i]) + 1000 * weekday(d[i]) + yearday(d[i]) }",
        "d,y|29/02/2020,1|01/03/2020,2", "", "26060,37061", null)]
    [InlineData("m ~ dnorm(0, 1); for (i in 1:2) { y[i] ~ dnorm(m, 1); w[i] <- month(date[i]) }",
        "date,y|20201231,1|20210101,2", "", "12,1", null)]
    public void Rows_meet_by_their_labels(string model, string tables, string option, string values, string? warning)
    {
        var (graph, warnings) = Bind(model, tables, option);
        Assert.Equal(TestModel.Numbers(values), graph.Of("w", graph.KnownValues()));
        Assert.Contains(warning ?? "none", warnings.SingleOrDefault("none"));
    }

    [Theory]
    [InlineData("w[i]", "y=site,1990,1991|a,1,2|b,3,4 & site,w|b,20|a,10", "", "10,20")]
    [InlineData("w[j]", "y=year,a,b|1990,1,2|1991,3,4 & site,w|b,20|a,10", "", "10,20")]
    [InlineData("w[i, j]", "y=year,a,b|1990,1,2|1991,3,4 & w=year,b,a|1990,20,10|1991,40,30", "", "10,30,20,40")]
    [InlineData("w[j, i]", "site,year,y|a,1990,1|b,1990,2 & w=year,b,a|1990,20,10", "y[site,year]", "10,20")]
    [InlineData("w[j]", "site,year,y|a,1990,1|a,1991,2 & year,w|1991,20|1990,10", "y[site,year];join year", "10,20")]
    [InlineData("w[i, j]", "year,a,b|1990,1,2|1991,3,4", "y=cbind(a,b);w=cbind(b,a)", "2,4,1,3")]
    public void So_do_the_axes_of_matrices(string covariate, string tables, string options, string values)
    {
        var (graph, warnings) = Bind(Grid.Replace("W", covariate, StringComparison.Ordinal), tables, options);
        Assert.Equal(TestModel.Numbers(values), graph.Of("w", graph.KnownValues()));
        Assert.Empty(warnings);
    }

    [Theory]
    [InlineData(Rows, "year,y|2001,1|2002,2 & year,w|2002,1|2001,2|2002,3", "join year", "b.csv:4: year '2002' comes twice")]
    [InlineData(Rows, "year,y|2001,1|2002,2 & year,w|1991,1|1992,2", "join year", "have none in common")]
    [InlineData(Rows, "year,y|2001,1|2002,2 & year,w|2001,1|2002,2", "join site", "there is nothing to align")]
    [InlineData(Rows, "y,w|1,12%|2,15%", "", "holds '12%', which is not a number")]
    [InlineData(Rows, "k,y|low,1|top,2", "w=factor(k,levels=c('low','high'))", "'top', which is not among its levels")]
    [InlineData(Lookup, "site,y|b,1|d,2|b,3 & site,area|b,20|a,10", "", "the label 'd', which b.csv")]
    [InlineData("m ~ dnorm(0, 1); for (i in 1:2) y[i] ~ dnorm(m * month(d[i]), 1)", "d,y|01/02/2020,1|02/02/2020,2", "",
        "whether the day or the month comes first")]
    [InlineData("m ~ dnorm(0, 1); for (i in 1:2) y[i] ~ dnorm(m * month(d[i]), 1)", "d,y|44268,1|44269,2", "", "a spreadsheet")]
    public void What_cannot_be_matched_is_refused(string model, string tables, string option, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Bind(model, tables, option)).Message);

    /// <summary>
    /// Every law of the model is compared, each under the site and the year of its node. If those are the same, so is the
    /// posterior.
    /// </summary>
    [Theory]
    [InlineData("y[i, t] ~ dnorm(b * temp[i, t] + c * area[i] + b * c * sun[t], 1)", "y[site,year];temp[site,year]", true)]
    [InlineData("y[i, t] ~ dnorm(b * temp[i, t] + c * area[i] + b * c * sun[t], 1)", "y[site,year];temp[site,year];join year",
        false)]
    [InlineData("y[k] ~ dnorm(b * temp[k] + c * area[site[k]], 1)", "", false)]
    [InlineData("y[k] ~ dnorm(b * temp[k] + c * area[k] + b * c * sun[k], 1)", "join site,year;join site;join year", false)]
    public void Shuffled_files_give_the_same_posterior_or_a_message(string law, string options, bool mayWarn)
    {
        string[] sites = ["west", "east", "north", "isle"], years = ["2001", "2002", "2003"];
        string[] pairs = [.. sites.SelectMany(site => years.Select(year => $"{site},{year}"))];
        (string Header, string[] Rows)[] tables =
        [
            ("site,year,y", Numbered(pairs, 100)), ("site,year,temp", Numbered(pairs, 200)), ("site,area", Numbered(sites, 300)),
            ("year,sun", Numbered(years, 400)),
        ];
        string model = "b ~ dnorm(0, 1); c ~ dnorm(0, 1); "
            + (law.Contains("[k]", StringComparison.Ordinal) ? $"for (k in 1:12) {law}" : $"for (i in 1:4) for (t in 1:3) {law}");
        var (exact, none) = Laws([.. tables.Select(table => table.Rows)]);
        Assert.Empty(none);
        var random = new Random(1);
        for (int trial = 0; trial < 100; trial++)
        {
            string[][] shuffled = [.. tables.Select(table => table.Rows.ToArray())];
            Array.ForEach(shuffled, rows => random.Shuffle(rows));
            var (laws, warnings) = Laws(shuffled);
            Assert.True(laws.SequenceEqual(exact) ? warnings is [] : mayWarn && warnings is not [], string.Join('\n', warnings));
        }

        static string[] Numbered(string[] keys, int first) => [.. keys.Select((key, row) => $"{key},{first + (row * row)}")];

        // Each observation has a value of its own, which stands for its site and its year.
        ((double, double)[] Laws, string[] Warnings) Laws(string[][] rows)
        {
            var (graph, warnings) = Bind(
                model, string.Join(" & ", tables.Zip(rows, (table, own) => string.Join('|', [table.Header, .. own]))), options);
            double[] values = graph.KnownValues();
            (values[graph.Find("b")!.First], values[graph.Find("c")!.First]) = (Math.PI, Math.E);
            return ([.. graph.Nodes.Where(node => node.Kind == NodeKind.Observed).OrderBy(node => node.Value)
                .Select(node => (node.Value, node.Arguments[0].Evaluate(values)))], warnings);
        }
    }

    private static (NodeGraph Graph, string[] Warnings) Bind(string statements, string tables, string options)
    {
        var given = options.Split(';', StringSplitOptions.RemoveEmptyEntries)
            .ToLookup(option => option.StartsWith("join ", StringComparison.Ordinal));
        InputFile[] files = [.. tables.Split(" & ").Select((table, number) => new InputFile(
            new DataFile(table[1] == '=' ? table[..1] : null, $"{(char)('a' + number)}.csv"),
            System.Text.Encoding.UTF8.GetBytes(table[(table[1] == '=' ? 2 : 0)..].Replace('|', '\n'))))];
        var model = TestModel.Parse(statements);
        var inputs = new DataInputs(files, [], [.. given[false]]) { Joins = [.. given[true].Select(join => join[5..])] };
        var binding = DataBinding.Of(model, inputs.ToCatalog());
        return (Unroller.Unroll(model, binding), [.. binding.Warnings()]);
    }
}
