using PointMass.Filtering;
using PointMass.Graph;
using static System.FormattableString;

namespace PointMass.Assessment;

/// <summary>Tells people how a fit was filtered, and what was left out.</summary>
internal static class FilterWords
{
    private const int MostNamed = 4;

    public static string Method(FilterPlan plan, IPassFilter[] filters, int draws)
    {
        int[] particles = [.. filters.OfType<ParticlePass>().SelectMany(filter => filter.Effort.Particles)];
        bool Uses(bool isExact) => filters.Any(filter => filter is KalmanPass { Pass.Width: > 0 } own && own.IsExact == isExact);
        string?[] kinds =
        [
            Uses(isExact: true) ? "Kalman's filter, which is exact" : null,
            Uses(isExact: false) ? "a normal approximation to the states" : null,
            particles is [] ? null
            : particles.Min() == particles.Max() ? Invariant($"{particles[0]:N0} particles")
            : Invariant($"{particles.Min():N0} to {particles.Max():N0} particles"),
        ];
        string how = kinds.Any(kind => kind is not null)
            ? $"Filtered by {string.Join(" and by ", kinds.OfType<string>())}"
            : "There are no random states to filter, so the forecasts are exact";
        string held =
            plan.States.Held is [] ? "" : $" Those include {Fitted.Names(plan.States.Held)}, which have seen all the data.";
        string side =
            plan.Times.SideData.Count == 0 ? "" : $" {Fitted.Names(plan.Times.SideData)} counts as known from the start.";
        return how + (draws > 1 ? Invariant($", at {draws:N0} draws of the parameters.") : ".") + held + side;
    }

    public static IEnumerable<string> Warnings(FilterPlan plan, FilterResult result, Func<Variable, bool> isMonitored)
    {
        if (plan.LeftOut.Where(isMonitored).ToList() is [_, ..] distant)
        {
            yield return $"{Fitted.Names(distant)} reads states of much earlier or later times, so it is not filtered.";
        }

        if (result.Residuals.Where(own => double.IsNaN(own.LogDensity)).Select(own => own.Forecast).ToList() is [_, ..] noisy)
        {
            yield return $"The particle filter is too noisy at {Some(noisy)}, so the figures there are NA, as are those of the "
                + "states just after. Such an observation is usually far from its forecast.";
        }

        if (result.Residuals.Where(own => double.IsNaN(own.Value) && !double.IsNaN(own.LogDensity)).Select(own => own.Forecast)
            .ToList() is [_, ..] lawless)
        {
            yield return $"The law of {Some(lawless)} has no distribution function, so there is no residual.";
        }
    }

    /// <summary>Such as <c>y[3] (1972), y[8] (1977) and 12 more</c>.</summary>
    public static string Some(IReadOnlyList<NodeSummary> nodes) => string.Join(", ", nodes.Take(MostNamed).Select(NameOf))
        + (nodes.Count > MostNamed ? Invariant($" and {nodes.Count - MostNamed:N0} more") : "");

    private static string NameOf(NodeSummary node) =>
        string.Join(", ", ((string?[])[node.Label, node.Time]).OfType<string>()) is { Length: > 0 } labels
        && node.Name != $"{node.Variable}[{labels}]"
            ? $"{node.Name} ({labels})"
            : node.Name;
}
