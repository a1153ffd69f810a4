namespace PointMass.Data;

/// <summary>The data as a model sees it.</summary>
internal interface IDataSource
{
    /// <summary>Every name on offer, text columns included, for suggesting a near one.</summary>
    IReadOnlyCollection<string> Names { get; }

    /// <summary>The array that a model's name binds to, or null. A name in another case serves if none matches exactly.</summary>
    /// <exception cref="InputException">There is one, but it does not hold numbers or is ambiguous.</exception>
    DataArray? Find(string name);

    /// <summary>Times, or else other labels, for an axis of this length whose array has none; or null.</summary>
    AxisLabels? FindAxis(int length) => null;
}
