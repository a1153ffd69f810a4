using PointMass.Cli;

namespace PointMass.Tests.Cli;

/// <summary>What a command, run in this process, wrote and returned.</summary>
internal sealed record Outcome(int ExitCode, string Out, string Error)
{
    public static Outcome Of(params string[] arguments) => Of(arguments, CancellationToken.None);

    public static Outcome Of(string[] arguments, CancellationToken stop)
    {
        using StringWriter output = new(), error = new();
        int code = Tool.Execute(arguments, new Terminal(output, error, ShowsProgress: false, stop));
        return new Outcome(code, output.ToString(), error.ToString());
    }

    /// <summary>Runs a command that must succeed.</summary>
    public static Outcome OfGood(params string[] arguments)
    {
        Outcome outcome = Of(arguments);
        Assert.True(outcome.ExitCode == 0, outcome.Error);
        return outcome;
    }

    /// <summary>The model and the data of an example, as arguments.</summary>
    public static string[] Example(string name) =>
        [Repository.PathOf("examples", name, "model.bug"), Repository.PathOf("examples", name, "data.csv")];

    public void AssertRefused(string message)
    {
        Assert.Equal((2, ""), (ExitCode, Out));
        Assert.Contains(message, Error, StringComparison.Ordinal);
        Assert.DoesNotContain("   at ", Error, StringComparison.Ordinal);
    }
}
