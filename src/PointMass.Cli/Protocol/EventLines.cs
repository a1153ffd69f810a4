using System.Reflection;
using PointMass.Cli.Display;

namespace PointMass.Cli.Protocol;

/// <summary>All that a command says beside its results, as a JSON object on each line: see docs/protocol.md.</summary>
internal sealed class EventLines(TextWriter error)
{
    public const string Option = "--protocol", Version = "1";

    /// <summary>The line of standard input that asks for a stop. Windows has no signal that a client could send.</summary>
    public const string StopRequest = "stop";

    public void Greet() => Write("hello", json =>
    {
        json.Whole("protocol", int.Parse(Version, System.Globalization.CultureInfo.InvariantCulture));
        json.Text("version", typeof(Tool).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!
            .InformationalVersion.Split('+')[0]);
    });

    public void Progress(string stage, FitProgress progress) => Write("progress", json =>
    {
        json.Text("stage", stage);
        json.Number("fraction", Math.Round(progress.Fraction, 4));
        json.Number("seconds_left", Math.Round(progress.Remaining?.TotalSeconds ?? double.NaN, 1));
    });

    public void Say(string type, string message, string? code) => Write(type, json =>
    {
        json.Text("message", message.ReplaceLineEndings("\n"));
        json.Text("code", code);
        MessageParts.Write(message, json);
    });

    private void Write(string type, Action<JsonOutput> writeMembers)
    {
        JsonOutput.Write(
            error,
            json =>
            {
                json.Text("type", type);
                writeMembers(json);
            },
            isIndented: false);
        error.Flush();
    }
}
