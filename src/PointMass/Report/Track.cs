using PointMass.Data;
using PointMass.Graph;

namespace PointMass.Report;

/// <summary>The elements of a variable along one subscript: what one plot shows.</summary>
/// <param name="Variable">The variable.</param>
/// <param name="Axis">The subscript that runs, from 0.</param>
/// <param name="First">The node at which it starts.</param>
internal sealed record Track(Variable Variable, int Axis, int First)
{
    private const int LongestForecast = 900;

    private readonly int stride = StrideOf(Variable, Axis);

    public int Length => Variable.Dimensions[Axis];

    /// <summary>Such as <c>x</c> or <c>x[3, ]</c>.</summary>
    public string Title => Variable.Dimensions.Length == 1 ? Variable.Name : NameWith("", ", ");

    public int this[int step] => First + (step * stride);

    /// <summary>Every track of a variable along one subscript.</summary>
    public static IEnumerable<Track> Along(Variable variable, int axis)
    {
        int stride = StrideOf(variable, axis), length = variable.Dimensions[axis];
        for (int row = 0; row < variable.Length / length; row++)
        {
            yield return new Track(variable, axis, variable.First + (row % stride) + (row / stride * stride * length));
        }
    }

    /// <summary>What its other subscripts stand for, such as a site; empty if the data do not say.</summary>
    public string LabelIn(ElementLabels labels) => string.Join(", ", Variable.SubscriptsOf(First)
        .Select((subscript, axis) => axis == Axis ? null : labels.AxisOf(Variable.Name, axis)?.At(subscript)).OfType<string>());

    /// <summary>The name of the element at a step, which may lie past the end.</summary>
    public string NameAt(int step) => NameWith($"{step + 1}", ",");

    /// <summary>The steps past its end that a forecast has.</summary>
    public Band?[] ForecastIn(IReadOnlyDictionary<string, Band> forecast) =>
        [.. Enumerable.Range(Length, LongestForecast).Select(NameAt).TakeWhile(forecast.ContainsKey)
            .Select(name => forecast[name])];

    private static int StrideOf(Variable variable, int axis)
    {
        int stride = 1;
        for (int before = 0; before < axis; before++)
        {
            stride *= variable.Dimensions[before];
        }

        return stride;
    }

    private string NameWith(string running, string separator)
    {
        string[] subscripts = Array.ConvertAll(Variable.SubscriptsOf(First), subscript => $"{subscript}");
        subscripts[Axis] = running;
        return $"{Variable.Name}[{string.Join(separator, subscripts)}]";
    }
}
