using PointMass.Data;
using PointMass.Tests.Cli;

namespace PointMass.Tests.Runs;

/// <summary>Where an update puts new values. Nothing is sampled: the new folder's bound data are the answer.</summary>
public sealed class UpdateDataTests : IDisposable
{
    private const string Level = """
        model {
          x[1] ~ dnorm(0, 0.01)
          for (t in 2:length(y)) { x[t] ~ dnorm(x[t - 1], 1) }
          for (t in 1:length(y)) { y[t] ~ dnorm(x[t], 1) }
        }
        """;

    private const string Panel = """
        model {
          for (i in 1:S) {
            x[i, 1] ~ dnorm(0, 0.01)
            for (t in 2:T) { x[i, t] ~ dnorm(x[i, t - 1], 1) }
            for (t in 1:T) { y[i, t] ~ dnorm(x[i, t], 1) }
          }
        }
        """;

    private const string Rows = """
        model {
          for (s in 1:max(site)) { a[s] ~ dnorm(0, 1) }
          for (i in 1:n) { y[i] ~ dnorm(a[site[i]], 1) }
        }
        """;

    private const string Years = "year,y\n2001,1\n2002,2\n2003,3\n2004,4\n";
    private const string Long = "site,year,y\nb,2001,1\na,2001,2\nb,2002,3\na,2002,4\nb,2003,5\na,2003,6\n";
    private const double NA = double.NaN;

    private readonly ScratchFolder scratch = new();
    private int folders;

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(Years, "year,y\n2005,5\n", new[] { 1.0, 2, 3, 4, 5 }, "2005", "Revised 0")]
    [InlineData(Years, "y,year\n6,2006\n5,2005\n9,2004\n", new[] { 1.0, 2, 3, 9, 5, 6 }, "2006", "Revised 1 value: y[4]")]
    [InlineData(Years, "year,y\n2001,1\n2002,NA\n2003,3\n2004,4\n2005,5\n", new[] { 1, NA, 3, 4, 5 }, "2005", "Revised 1")]
    [InlineData(Years, "year,y\n2002,7\n", new[] { 1.0, 7, 3, 4 }, "2004", "Added 0")]
    [InlineData(Years, "year,y\n2007,7\n", new[] { 1, 2, 3, 4, NA, NA, 7 }, "2007", "3 times")]
    [InlineData(Years, "y\n5\n", new[] { 1.0, 2, 3, 4, 5 }, "2005", "Added 1")]
    [InlineData("when,y\n2001,1\n2002,2\n2003,3\n", "when,y\n2003,4\n2004,5\n", new[] { 1.0, 2, 4, 5 }, "2004", "y[3]")]
    [InlineData(
        "date,y\n2020-01-31,1\n2020-02-29,2\n2020-03-31,3\n", "date,y\n2020-04-30,4\n", new[] { 1.0, 2, 3, 4 }, "2020-04", "")]
    [InlineData(
        "date,y\n30/03/2020,1\n31/03/2020,2\n01/04/2020,3\n", "date,y\n02/04/2020,4\n", new[] { 1.0, 2, 3, 4 }, "2020-04-02", "")]
    [InlineData(
        "year,month,y\n2019,11,1\n2019,12,2\n2020,1,3\n", "year,month,y\n2020,2,4\n", new[] { 1.0, 2, 3, 4 }, "2020-02", "")]
    [InlineData("y\n1.5\n2\n3\n4\n", "y\n1.5\n2\n7\n4\n5\n", new[] { 1.5, 2, 7, 4, 5 }, null, "y[3]")]
    [InlineData("y\n1.5\n2\n3\n4\n", "y\n5\n6\n", new[] { 1.5, 2, 3, 4, 5, 6 }, null, "Added 2")]
    public void New_rows_go_to_their_times(string old, string added, double[] values, string? last, string changes)
    {
        Run later = Update(Create(Level, old), added);
        BoundData data = DataOf(later);
        Assert.Equal(values, data.Find("y")!.Values);
        Assert.StartsWith(last ?? "none", data.Labels.Of("x", [values.Length]).Time ?? "none", StringComparison.Ordinal);
        Assert.Contains(changes, later.Changes, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(Years, Years, "add nothing")]
    [InlineData(Years, "year,y\n2005,5\n2005,6\n", "new.csv:3")]
    [InlineData(Years, "year,y\n1999,5\n", "1999 lies before the fitted times")]
    [InlineData(Years, "year,y\n2105,5\n", "more than were fitted")]
    [InlineData(Years, "year,count\n2005,5\n", "none of the fitted data (y)")]
    [InlineData(Years, "date,y\n2005-03-15,5\n", "not a time like the fitted ones")]
    [InlineData("t,y\n1,1.5\n2,2\n3,3\n4,4\n", "t,y\n1,7\n2,8\n", "number them on")]
    [InlineData("y\n1.5\n2\n3\n", "y\n7\n8\n9\n", "follow the fitted rows or replace them")]
    [InlineData("t,y\n1,1.5\n2,2\n3,NA\n", "y\n7\n", "fill or follow")]
    public void Unclear_rows_are_refused_and_nothing_is_written(string old, string added, string message)
    {
        Run run = Create(Level, old);
        Outcome.Of("update", run.Folder, scratch.Write("new.csv", added), "--out", scratch["later"]).AssertRefused(message);
        Assert.False(Directory.Exists(scratch["later"]));
    }

    [Fact]
    public void Rows_with_no_times_that_repeat_the_last_ones_overlap_them()
    {
        double[] all = [.. Enumerable.Range(1, 42).Select(t => Math.Sin(t))];
        Run run = Run.Create(scratch["old"], Model.Parse(Level), new ModelData().With("y", all[..40]));
        Assert.Equal(all, DataOf(run.Update(scratch["later"], new ModelData().With("y", all[36..]))).Find("y")!.Values);
    }

    [Fact]
    public void A_long_table_keeps_absent_rows_drops_NA_and_counts_its_sites_and_years()
    {
        Run run = Create(Panel, Long, "y[site,year]", "S=2", "T=3");
        BoundData data = DataOf(Update(Update(run, "site,year,y\na,2004,8\nb,2003,NA\n"), "site,year,y\nc,2004,9\n"));
        Assert.Equal([1, 2, NA, 3, 4, NA, NA, 6, NA, NA, 8, 9], data.Find("y")!.Values);
        Assert.Equal((3, 4), (data.Find("S")!.Values[0], data.Find("T")!.Values[0]));
        Assert.Equal(("2004", "c"), data.Labels.Of("x", [3, 4]));
    }

    [Theory]
    [InlineData("""{"y": [5, 6]}""")]
    [InlineData("""{"y": [[5], [6]], "T": 1, "S": 2}""")]
    [InlineData("""{"y": [[1, 3, 5], [2, 4, 6]], "T": 3, "S": 2}""")]
    public void A_count_grows_with_its_axis_alone(string added)
    {
        var old = ModelData.Load(scratch.Write("old.json", """{"y": [[1, 3], [2, 4]], "T": 2, "S": 2}"""));
        BoundData data = DataOf(Run.Create(scratch["old"], Model.Parse(Panel), old)
            .Update(scratch["later"], ModelData.Load(scratch.Write("new.json", added))));
        Assert.Equal([1, 2, 3, 4, 5, 6], data.Find("y")!.Values);
        Assert.Equal((2, 3), (data.Find("S")!.Values[0], data.Find("T")!.Values[0]));
    }

    [Fact]
    public void A_matrix_file_meets_by_its_headings_and_is_turned_as_the_fitted_one_was()
    {
        var old = ModelData.Load("y=" + scratch.Write("old.csv", "year,north,south\n2001,1,2\n2002,3,4\n2003,5,6\n"))
            .WithAssignment("y=t(y)").WithAssignment("S=2").WithAssignment("T=3");
        Run later = Run.Create(scratch["old"], Model.Parse(Panel), old)
            .Update(scratch["later"], ModelData.Load("y=" + scratch.Write("new.csv", "year,south,north\n2004,8,7\n")));
        Assert.Equal([1, 2, 3, 4, 5, 6, 7, 8], DataOf(later).Find("y")!.Values);
    }

    [Fact]
    public void Rows_that_share_a_time_are_told_apart_by_their_factors()
    {
        BoundData data = DataOf(Update(Create(Rows, Long, "n=6"), "site,year,y\nb,2003,7\nb,2004,8\nA0,2004,9\n"));
        Assert.Equal([1, 2, 3, 4, 7, 6, 8, 9], data.Find("y")!.Values);
        Assert.Equal([2, 1, 2, 1, 2, 1, 2, 3], data.Find("site")!.Values);
        Assert.Equal("A0", data.Labels.Of("a", [3]).Label);
    }

    [Fact]
    public void A_covariate_must_be_given_unless_it_is_the_time()
    {
        string model = Level.Replace("(x[t], 1)", "(x[t] + rain[t] + year[t] / T, 1)", StringComparison.Ordinal);
        Run run = Create(model, "year,y,rain\n2001,1,5\n2002,2,6\n2003,3,7\n", "T=3");
        Assert.Contains(
            "no 'rain'", Assert.Throws<InputException>(() => Update(run, "y\n4\n")).Message, StringComparison.Ordinal);
        BoundData data = DataOf(Update(run, "y\n4\n", "rain=8"));
        Assert.Equal([5, 6, 7, 8, 2001, 2002, 2003, 2004, 3],
            ((string[])["rain", "year", "T"]).SelectMany(name => data.Find(name)!.Values));
    }

    [Fact]
    public void A_joined_table_gives_only_the_times_of_the_observations()
    {
        string model = Level.Replace("(x[t], 1)", "(x[t] + rain[t], 1)", StringComparison.Ordinal);
        string weather = scratch.Write("weather.csv", "year,rain\n2000,0\n2001,1\n2002,2\n2003,3\n2004,4\n2005,5\n2006,6\n");
        Run run = Run.Create(scratch["old"], Model.Parse(model), Load("old.csv", Years, []).WithFile(weather).WithJoin("year"));
        Run later = run.Update(scratch["later"], Load("new.csv", "year,y\n2005,5\n", []).WithFile(weather));
        Assert.Equal([1, 2, 3, 4, 5], DataOf(later).Find("rain")!.Values);
    }

    [Fact]
    public void Rows_that_only_the_data_block_reads_are_added_too()
    {
        string model =
            "data { for (i in 1:n) { z[i] <- log(y[i]) } } model { m ~ dnorm(0, 1); for (i in 1:n) { z[i] ~ dnorm(m, 1) } }";
        BoundData data = DataOf(Update(Create(model, "y\n1.5\n2\n3\n", "n=3"), "y\n4\n"));
        Assert.Equal([1.5, 2, 3, 4, 4], data.Find("y")!.Values.Concat(data.Find("n")!.Values));
    }

    [Fact]
    public void Values_that_the_loops_do_not_reach_are_refused()
    {
        Run run = Create(Level.Replace("length(y)", "4", StringComparison.Ordinal), Years);
        Assert.Contains(
            "do not reach", Assert.Throws<InputException>(() => Update(run, "y\n5\n")).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void The_old_run_cannot_be_the_new_one()
    {
        Run run = Create(Level, Years);
        Outcome.Of("update", run.Folder, "--set", "y=5", "--out", run.Folder + "/", "--overwrite")
            .AssertRefused("another folder");
    }

    private static BoundData DataOf(Run run) => Run.Open(run.Folder).Stored.Load().Data;

    private ModelData Load(string name, string table, string[] assignments) =>
        assignments.Aggregate(ModelData.Load(scratch.Write(name, table)), (data, assignment) => data.WithAssignment(assignment));

    private Run Create(string model, string table, params string[] assignments) =>
        Run.Open(Run.Create(scratch["old"], Model.Parse(model), Load("old.csv", table, assignments)).Folder);

    private Run Update(Run run, string table, params string[] assignments) =>
        Run.Open(run.Folder).Update(scratch[$"later-{++folders}"], Load("new.csv", table, assignments));
}
