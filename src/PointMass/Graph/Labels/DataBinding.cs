using PointMass.Data;
using PointMass.Language;

namespace PointMass.Graph;

/// <summary>
/// The data as one model takes them: text as factors where it subscripts with them, dates as days where it asks for their
/// months, and each array in the order of the first one that it meets along an axis. It keeps what it gave.
/// </summary>
internal sealed class DataBinding : IDataSource
{
    private readonly ModelSyntax model;
    private readonly DataCatalog catalog;
    private readonly OrderedDictionary<string, DataArray> bound = [];
    private readonly List<Lead> leads = [];
    private readonly HashSet<LinkedAxis> moved = [];

    public DataBinding(ModelSyntax model, DataCatalog catalog)
    {
        (this.model, this.catalog) = (model, catalog);
        Links = new AxisLinks(model, RankOf);
    }

    public AxisLinks Links { get; }

    public IReadOnlyCollection<string> Names => catalog.Names;

    /// <summary>
    /// For a future file, the fit's data. Its arrays are then only read as those were, since each follows its own past.
    /// </summary>
    public IDataSource? Past { get; init; }

    private AxisMatcher Matcher => catalog.Matcher;

    /// <summary>Binds the observations first, so that all else follows their order, and the factors last.</summary>
    public static DataBinding Of(ModelSyntax model, DataCatalog catalog)
    {
        var binding = new DataBinding(model, catalog);
        ModelNames names = new([.. model.Model, .. model.Data]), fitted = new(model.Model);
        foreach (string name in names.Definitions.Keys.Where(fitted.IsRandomLeaf)
            .Union(names.Definitions.Keys).Union(names.All.Except(names.Counters).OrderBy(binding.Links.IsSubscript))
            .Where(catalog.Names.Contains))
        {
            binding.TryFind(name);
        }

        return binding;
    }

    public DataArray? Find(string name)
    {
        if (!bound.TryGetValue(name, out DataArray? array) && (array = Bind(name)) is not null)
        {
            bound[name] = array;
            for (int axis = LinkedAxis.Values; axis < array.Dimensions.Length; axis++)
            {
                if ((axis < 0 ? array.Levels : array.WholeLabelsOf(axis)) is { } labels)
                {
                    leads.Add(new Lead(Links[name, axis], LeadAxis.Of(labels, array)));
                }
            }
        }

        return array;
    }

    public AxisLabels? FindAxis(int length) => catalog.FindAxis(length);

    /// <summary>What matching found, once the model has asked for all its data.</summary>
    /// <exception cref="InputException">A <c>--join</c> had nothing to do.</exception>
    public IEnumerable<string> Warnings()
    {
        Matcher.RequireJoinsUsed();
        return Matcher.Warnings.Concat(moved.Select(axis => axis.Family).Distinct().Select(Unlabelled).OfType<string>());
    }

    /// <summary>The error with the levels of a factor added, if it concerns an array that the factor subscripts.</summary>
    public InputException? AddLevelsTo(InputException error)
    {
        DataArray? factor = bound.Values.FirstOrDefault(array => array.Levels is { IsTime: false }
            && Links[array.Name, LinkedAxis.Values].Links
                .Exists(link => error.Message.Contains($" {link.To.Name}[", StringComparison.Ordinal)));
        if (factor?.Levels is not { } levels || !error.Message.Contains("out of range", StringComparison.Ordinal))
        {
            return null;
        }

        string names =
            string.Join(", ", Enumerable.Range(0, Math.Min(20, levels.Count)).Select(level => Quotation.Of(levels.At(level))));
        int end = error.Message.IndexOfAny(['\r', '\n']);
        return new InputException(error.Message.Insert(
            end < 0 ? error.Message.Length : end, $" '{factor.Name}' has {levels.Count} levels: {names}."), error);
    }

    /// <summary>All that has been bound, with the labels that it gives to the model's variables.</summary>
    public BoundData Keep(NodeGraph graph)
    {
        IEnumerable<int> lengths = graph.Variables.SelectMany(variable => variable.Dimensions).Distinct();
        var data = new BoundData([.. bound.Values])
        {
            SpareAxes = [.. lengths.Select(FindAxis).OfType<AxisLabels>()],
            Assignments = catalog.Assignments,
        };
        return data with { Labels = AxisInference.Infer(model, graph, data) };
    }

    // A name that is refused now is refused again when the model comes to it, with the model's own advice.
    private DataArray? TryFind(string name)
    {
        try
        {
            return Find(name);
        }
        catch (InputException)
        {
            return null;
        }
    }

    private int RankOf(string name) => !catalog.Names.Contains(name) || catalog.OffersOf(name)[0] is not { } entry ? 0
        : entry.Column is { } column ? (column.Column.Length > 1 ? 1 : 0)
        : entry.TryRead() is { Values.Length: > 1 } array ? array.Dimensions.Length
        : 0;

    private DataArray? Bind(string name)
    {
        IReadOnlyList<DataEntry> offers = OffersOf(name);
        DataArray[] read = [.. offers.Select(offer => Read(name, offer) with { Name = name })];
        if (Past is not null || Matcher.IsOff)
        {
            return DataCatalog.OneOf(name, read);
        }

        // A key that two tables have is one column, once they are aligned. What a join left missing is no disagreement.
        DataArray[] aligned = Array.ConvertAll(read, Align);
        DataArray? array = Array.Find(aligned, whole => Matcher.Joins.Count > 0 && aligned.All(part => Covers(whole, part)))
            ?? DataCatalog.OneOf(name, aligned);
        if (array?.Levels is null)
        {
            return array;
        }

        array = new FactorLevels(Links, Matcher, other => OffersOf(other) is [var offer, ..] ? Read(other, offer).Levels : null)
            .Settle(array, leads, isText: offers[0] is { Column.IsText: true } or { ReadText: not null });
        offers[0].Column?.Account.AddFactor(name, array.Levels!);
        return array;
    }

    private static bool Covers(DataArray whole, DataArray part) => whole.Values.Length == part.Values.Length
        && Enumerable.Range(0, part.Values.Length)
            .All(at => double.IsNaN(part.Values[at]) || part.Values[at] == whole.Values[at]);

    // A table of sites has the column 'site' too, but the one to subscript with is that of the observations.
    private IReadOnlyList<DataEntry> OffersOf(string name)
    {
        IReadOnlyList<DataEntry> offers = catalog.OffersOf(name);
        return offers.Count > 1 && Links.IsSubscript(name)
            && offers.All(offer => offer.Column is { } column && (column.IsText || column.Column.Levels is not null))
            && offers.Where(offer => !offer.Column!.NamesEachRow).ToList() is [_, ..] repeating
                ? repeating
                : offers;
    }

    private DataArray Read(string name, DataEntry offer) =>
        Links.Dates.Contains(name) && offer.Column is { } dates ? dates.AsDates()
        : Links.IsSubscript(name) || Past?.Find(name)?.Levels is not null ? offer.ReadAsSubscripts()
        : offer.Read();

    private DataArray Align(DataArray array)
    {
        List<Lead> earlier = [.. leads];
        for (int axis = 0; axis < array.Dimensions.Length; axis++)
        {
            if (array.WholeLabelsOf(axis) is not null)
            {
                array = Align(array, Links[array.Name, axis], earlier);
                earlier.Add(new Lead(Links[array.Name, axis], LeadAxis.Of(array.LabelsOf(axis)!, array)));
            }
        }

        return array;
    }

    private DataArray Align(DataArray array, LinkedAxis axis, List<Lead> earlier)
    {
        AxisLabels own = array.LabelsOf(axis.Axis)!;
        List<Lead> meeting = [.. earlier.Where(lead => axis.Family.Contains(lead.Axis)).DistinctBy(lead => lead.Along.Labels)];
        List<Lead> apart = [.. earlier.Where(lead => !axis.Family.Contains(lead.Axis) && lead.Axis.Axis >= 0)
            .DistinctBy(lead => lead.Along.Labels)];
        foreach (Lead lead in meeting.Concat(apart))
        {
            bool meets = meeting.Contains(lead);
            if (lead.Along.Labels == own)
            {
                return array;
            }

            if ((Matcher.Join(lead.Along, array, axis.Axis, meets)
                ?? (meets ? Matcher.Match(lead.Along, array, axis.Axis, ShiftsOf(axis)) : null)) is { } matched)
            {
                moved.UnionWith(ReferenceEquals(matched, array) ? [] : [axis]);
                return matched;
            }
        }

        // A model that finds the rows by their numbers has matched the tables itself.
        foreach (Lead lead in apart.Where(lead => !IsIndexed(lead.Axis) && !IsIndexed(axis)))
        {
            Matcher.Compare(lead.Along, LeadAxis.Of(own, array));
        }

        return array;
    }

    private static bool IsIndexed(LinkedAxis axis) => axis.Family.Any(member => member.Indices.Count > 0);

    private IEnumerable<int> ShiftsOf(LinkedAxis axis) =>
        from link in axis.Links
        from here in link.Here
        from there in link.There.Append(Shift.None)
        let shift = here.Value(Constant) - there.Value(Constant)
        where double.IsFinite(shift)
        select (int)shift;

    private double Constant(ExpressionSyntax term) =>
        term is ReferenceSyntax { Subscripts: [] } scalar && Names.Contains(scalar.Name)
        && catalog.OffersOf(scalar.Name)[0] is { Column: null } entry && entry.TryRead() is { Values: [var value] }
            ? value
            : double.NaN;

    // Data with no labels could have followed either order.
    private string? Unlabelled(HashSet<LinkedAxis> family)
    {
        IEnumerable<string> indices = family.SelectMany(axis => axis.Indices)
            .Where(name => bound.GetValueOrDefault(name) is { Levels: null } && !Links.Dates.Contains(name));
        string? name = family.Where(axis => axis.Axis >= 0 && bound.GetValueOrDefault(axis.Name) is { } array
            && array.Dimensions.ElementAtOrDefault(axis.Axis) > 1 && array.WholeLabelsOf(axis.Axis) is null)
            .Select(axis => axis.Name).Concat(indices).FirstOrDefault();
        Lead lead = leads.Find(first => family.Contains(first.Axis)) ?? leads[0];
        return name is null ? null : $"{bound[name].Source}: '{name}' has no labels, so it is taken to follow the order of "
            + $"{lead.Along.Source} ({lead.Along.Labels}), in which '{moved.First(family.Contains).Name}' was put.";
    }
}

/// <summary>An axis that is bound, so that later ones may follow it.</summary>
internal sealed record Lead(LinkedAxis Axis, LeadAxis Along);
