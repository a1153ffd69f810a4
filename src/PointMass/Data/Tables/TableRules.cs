namespace PointMass.Data;

/// <summary>
/// How a table's header and rows of data are found. A run folder records this for each of its files, so that it goes on with the
/// values that it was fitted to. A change that reads an accepted file as other values needs a new member here.
/// </summary>
internal enum TableRules
{
    /// <summary>From the table as a whole: <see cref="TableHeader"/> and <see cref="TableBody"/>.</summary>
    Current,

    /// <summary>A CSV that PointMass wrote: a header, and then nothing but data.</summary>
    Plain,

    /// <summary>By <see cref="Format1Tables"/>.</summary>
    Format1,
}
