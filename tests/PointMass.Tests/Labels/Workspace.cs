using System.Globalization;
using PointMass.Tests.Cli;
using PointMass.Tests.Runs;

namespace PointMass.Tests.Labels;

/// <summary>A folder of a user's files, and commands that are run on them. In a table, a bar ends a line.</summary>
internal sealed class Workspace : IDisposable
{
    private readonly ScratchFolder scratch = new();

    public string this[string name] => scratch[name];

    public static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    public Workspace With(string name, string table)
    {
        scratch.Write(name, table.Replace('|', '\n') + "\n");
        return this;
    }

    public Workspace WithModel(string statements) => With("model.bug", $"model {{ {statements} }}");

    /// <summary>Copies in a folder of the tests.</summary>
    public Workspace WithFolder(string into, params string[] path)
    {
        string original = Repository.PathOf(["tests", "PointMass.Tests", .. path]);
        foreach (string file in Directory.GetFiles(original, "*", SearchOption.AllDirectories))
        {
            string copy = Path.Combine(this[into], Path.GetRelativePath(original, file));
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            File.Copy(file, copy);
        }

        return this;
    }

    /// <summary>
    /// Runs a command, whose words have plain spaces between them. The folder's path is left out of what it prints.
    /// </summary>
    public Outcome Try(string command)
    {
        Outcome outcome = Outcome.Of([.. command.Split(' ').Select(Locate)]);
        string Short(string text) => text.Replace(this[""] + Path.DirectorySeparatorChar, "", StringComparison.Ordinal);
        return outcome with { Out = Short(outcome.Out), Error = Short(outcome.Error) };
    }

    public Outcome Run(string command) => Try(command).AssertGood();

    /// <summary>Fits <c>model.bug</c> into <c>run</c>, with enough draws that a plain model gets no warning.</summary>
    public Outcome Fit(string arguments) =>
        Run($"fit model.bug {arguments} --out run --overwrite --seed 1 --chains 2 --threads 1 --no-report");

    /// <summary>The rows of a table that PointMass wrote, each by its columns' names.</summary>
    public List<Dictionary<string, string>> Rows(string file)
    {
        List<string>[] lines = [.. File.ReadLines(this[file]).Select(Draws.CsvText.Split)];
        return [.. lines[1..].Select(line => lines[0].Zip(line)
            .ToDictionary(cell => cell.First.Trim('"'), cell => cell.Second.Trim('"')))];
    }

    public Dictionary<string, string> Row(string file, string variable) => Rows(file).Single(row => row["variable"] == variable);

    /// <summary>Holds a mean to within five standard errors, of draws that are at least a quarter effective.</summary>
    public void AssertMean(double mean, string file, string variable)
    {
        var row = Row(file, variable);
        Assert.Equal(mean, Number(row["mean"]), 5 * Number(row["sd"]) / Math.Sqrt(500));
    }

    public void Dispose() => scratch.Dispose();

    private string Locate(string word) =>
        word == "run" || File.Exists(this[word]) ? this[word]
        : word.Split('=') is [var name, var file] && File.Exists(this[file]) ? $"{name}={this[file]}"
        : word.Replace('\u00a0', ' ');
}
