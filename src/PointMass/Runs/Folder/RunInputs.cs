using System.Text;
using PointMass.Draws;

namespace PointMass.Runs;

/// <summary>All that the user gave a fit, other than its settings.</summary>
/// <param name="Model">The model's text.</param>
/// <param name="Data">The data.</param>
/// <param name="Initial">The starting values of every chain.</param>
/// <param name="InitialByChain">Each chain's own starting values, or none at all.</param>
internal sealed record RunInputs(string Model, DataInputs Data, DataInputs Initial, IReadOnlyList<DataInputs> InitialByChain)
{
    /// <summary>The values that the fit took from them, from <see cref="BoundJson"/>. A run of format 1 or 2 has none.</summary>
    public byte[]? Bound { get; init; }

    /// <summary>For the model of an earlier run, the format that decides what its text means.</summary>
    public int? FirstFormat { get; init; }

    private DataInputs[] All => [Data, Initial, .. InitialByChain];

    /// <summary>The data files and then those of starting values.</summary>
    public IEnumerable<InputFile> Files => All.SelectMany(inputs => inputs.AsFiles());

    public uint ComputeChecksum()
    {
        string text = string.Join('\n', [Model, .. All.SelectMany(inputs => inputs.Assignments)]);
        uint sum = Checksum.Of(Encoding.UTF8.GetBytes(text));
        foreach (InputFile input in Files)
        {
            sum = Checksum.Of(input.Bytes, sum);
        }

        return sum;
    }
}
