namespace PointMass.Graph;

/// <summary>A layer of an array, with the unknown at each of its sites. Layers are told apart by reference.</summary>
/// <param name="array">Whose layer it is.</param>
/// <param name="numberInArray">Its place among that array's layers.</param>
/// <param name="sites">The unknown at each site.</param>
internal sealed class GridLayer(UnknownArray array, int numberInArray, Unknown[] sites)
{
    public const int MostCategories = 32;

    public UnknownArray Array => array;

    public int NumberInArray => numberInArray;

    public Layer Layer => array.Layers[numberInArray];

    public Unknown[] Sites => sites;

    /// <summary>The number of values of a state that has few enough for a node each; else 0.</summary>
    public int Categories { get; } =
        array.IsInteger && sites.Max(site => site.Upper - site.Lower) + 1 is <= MostCategories and var count
            ? Math.Max(2, (int)count)
            : 0;
}
