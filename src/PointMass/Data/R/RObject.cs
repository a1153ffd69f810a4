namespace PointMass.Data;

/// <summary>An object that R saved. One that is not data, such as a function, has no content.</summary>
internal sealed class RObject
{
    /// <summary>The elements of a logical, integer or double vector, with NaN for NA.</summary>
    public double[]? Numbers { get; init; }

    /// <summary>The elements of a character vector, with null for NA; or the one name of a symbol.</summary>
    public string?[]? Texts { get; init; }

    /// <summary>The elements of a list.</summary>
    public RObject[]? Items { get; init; }

    public Dictionary<string, RObject> Attributes { get; init; } = [];

    public int Length => Numbers?.Length ?? Texts?.Length ?? Items?.Length ?? 0;

    /// <summary>The elements of a list that have names.</summary>
    public IEnumerable<(string Name, RObject Value)> Members =>
        (this["names"]?.Texts ?? []).Zip(Items ?? [], (name, value) => (Name: name ?? "", value))
            .Where(member => member.Name != "");

    /// <summary>An attribute, or null.</summary>
    public RObject? this[string attribute] => Attributes.GetValueOrDefault(attribute);

    public bool Is(string className) => this["class"]?.Texts?.Contains(className) == true;
}
