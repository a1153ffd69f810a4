using System.Diagnostics;
using PointMass.Cli;

namespace PointMass.Tests.Cli;

/// <summary>What a command wrote and returned.</summary>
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
    public static Outcome OfGood(params string[] arguments) => Of(arguments).AssertGood();

    /// <summary>Runs another process to its end.</summary>
    public static Outcome Of(ProcessStartInfo start)
    {
        (start.RedirectStandardOutput, start.RedirectStandardError) = (true, true);
        using Process process = Process.Start(start)!;
        Task<string> error = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return new Outcome(process.ExitCode, output, error.Result);
    }

    /// <summary>The tool in a process of its own.</summary>
    public static ProcessStartInfo ToolProcess(params string[] arguments) => new(
        Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
        [Path.Combine(AppContext.BaseDirectory, "PointMass.Cli.dll"), .. arguments])
    {
        RedirectStandardError = true,
    };

    /// <summary>The model and the data of an example, as arguments.</summary>
    public static string[] Example(string name) =>
        [Repository.PathOf("examples", name, "model.bug"), Repository.PathOf("examples", name, "data.csv")];

    public Outcome AssertGood()
    {
        Assert.True(ExitCode == 0, Error);
        return this;
    }

    public void AssertRefused(string message)
    {
        Assert.Equal((2, ""), (ExitCode, Out));
        Assert.Contains(message, Error, StringComparison.Ordinal);
        Assert.DoesNotContain("   at ", Error, StringComparison.Ordinal);
    }
}
