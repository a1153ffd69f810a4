namespace PointMass.Numerics;

/// <summary>
/// Keeps only the elements of a lower triangle that may not be zero, row by row, for an <see cref="IncompleteFactor"/>. The last
/// rows are a border, and are kept whole, if they have far more neighbours than most. Immutable.
/// </summary>
internal sealed class IncompleteLayout : IFactorLayout
{
    private const int BorderInMedians = 10;

    // A step of conjugate gradients costs about as much as this many solves with a triangle.
    private const double UsualSteps = 8, SolvesInStep = 4;

    /// <param name="neighbours">For each row, the other columns that may not be zero.</param>
    /// <param name="order">The rows in their new order, the fullest last.</param>
    public IncompleteLayout(int[][] neighbours, int[] order)
    {
        int[] places = NarrowOrder.PlacesOf(order);
        int median = neighbours.Select(row => row.Length).Order().ElementAt(order.Length / 2), end = 0;
        FirstOfBorder = 1 + Array.FindLastIndex(order, row => neighbours[row].Length <= BorderInMedians * median);
        IEnumerable<int> Earlier(int place) => place >= FirstOfBorder
            ? Enumerable.Range(0, place)
            : neighbours[order[place]].Select(other => places[other]).Where(other => other < place).Order();
        Starts = [0, .. Enumerable.Range(0, order.Length).Select(place => end += 1 + Earlier(place).Count())];
        Columns = [.. Enumerable.Range(0, order.Length).SelectMany(place => Earlier(place).Append(place))];
        double products = Enumerable.Range(0, FirstOfBorder).Sum(row => Math.Pow(Starts[row + 1] - Starts[row], 2));
        WorkOfSystem = (3 * products) + ((1 + Size - FirstOfBorder) * UsualSteps * SolvesInStep * WorkOfSolve);
    }

    public int Size => Starts.Length - 1;

    public int PaddedSize => Size;

    public int FirstOfBorder { get; }

    /// <summary>Where each row starts among the elements, and where the last ends. A row ends with its diagonal.</summary>
    public int[] Starts { get; }

    /// <summary>For each element.</summary>
    public int[] Columns { get; }

    public double WorkOfSystem { get; }

    public double WorkOfSolve => (2.0 * Columns.Length) + (8.0 * Size);

    public int IndexOf(int a, int b)
    {
        int row = Math.Max(a, b);
        return Array.BinarySearch(Columns, Starts[row], Starts[row + 1] - Starts[row], Math.Min(a, b));
    }

    public IFactor NewFactor() => new IncompleteFactor(this);
}
