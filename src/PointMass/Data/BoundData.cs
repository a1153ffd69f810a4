namespace PointMass.Data;

/// <summary>
/// The arrays that a model took, under its own names and with their axes. All that follows a fit works from these, so it never
/// depends on how the files were read.
/// </summary>
internal sealed record BoundData(IReadOnlyList<DataArray> Arrays) : IDataSource
{
    private readonly Dictionary<string, DataArray> byName = Arrays.ToDictionary(array => array.Name);

    public IReadOnlyCollection<string> Names => byName.Keys;

    /// <summary>What <see cref="DataCatalog.FindAxis"/> gave for the lengths of the model's axes.</summary>
    public IReadOnlyList<AxisLabels> SpareAxes { get; init; } = [];

    public ElementLabels Labels { get; init; } = ElementLabels.None;

    /// <summary>The <c>--long</c> and <c>--set</c> that made the arrays, which a future file goes through too.</summary>
    public IReadOnlyList<string> Assignments { get; init; } = [];

    public DataArray? Find(string name) => byName.GetValueOrDefault(name);

    public AxisLabels? FindAxis(int length) => SpareAxes.FirstOrDefault(axis => axis.Count == length);
}
