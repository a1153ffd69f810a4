using PointMass.Graph;

namespace PointMass.Moves;

/// <summary>Something that a chain saw of itself which makes its draws doubtful, and which R-hat need not show.</summary>
/// <param name="Kind">One of the names here. It is stored in run folders.</param>
/// <param name="Variable">Whom it concerns.</param>
/// <param name="Finding">A sentence that names the variable and the cause.</param>
internal sealed record Concern(string Kind, string Variable, string Finding)
{
    public const string Wall = "wall", Frozen = "frozen", UnvisitedMode = "unvisited mode", NotANumber = "not a number",
        CutOff = "cut-off";
}
