namespace PointMass.Data;

/// <summary>Works out the array that a term of R's notation stands for.</summary>
/// <param name="syntax">The text that the terms came from, for messages.</param>
/// <param name="name">The name to give the array.</param>
/// <param name="find">Looks up a name that a term mentions.</param>
internal sealed class RValues(RSyntax syntax, string name, Func<string, DataArray?> find)
{
    /// <summary>How the text around the term is written, which decides the order of a <c>structure</c>'s elements.</summary>
    public enum Setting
    {
        Assignment,
        BareList,
        AssignedList,
    }

    public Setting Context { get; init; }

    /// <summary>The data that the names are in, where the term is a <c>--set</c>.</summary>
    public DataCatalog? Catalog { get; init; }

    /// <summary>The arrays that a term mentions.</summary>
    public static IEnumerable<string> NamesIn(RTerm term) => term switch
    {
        RName other => [other.Name],
        RCall call => call.Arguments.Where(argument => argument.Name != "byrow").SelectMany(argument => NamesIn(argument.Value)),
        _ => [],
    };

    /// <exception cref="InputException">It is not an array of numbers.</exception>
    public DataArray Evaluate(RTerm term) => term switch
    {
        RNumber number => Shaped([], [number.Value]),
        RName other => find(other.Name) is { } found
            ? Shaped(found.Dimensions, found.Values) with { LabelsOf = found.LabelsOf, Levels = found.Levels }
            : throw Refuse(term, $"mentions {Quotation.Of(other.Name)}, which is not a number and is not in the data."),
        RCall call => Call(call),
        _ => throw Refuse(term, "holds text. A model can use only numbers, and NA for a missing one."),
    };

    private DataArray Call(RCall call) => call.Function switch
    {
        "c" => Vector(Concatenate(call.Arguments.Select(argument => Evaluate(argument.Value)))),
        ":" => Range(call),
        "rep" => Repeat(call),
        "structure" => Structure(call),
        "matrix" => Matrix(call),
        "array" => Reshape(call, Evaluate(Match(call, "data", "dim")[0]).Values, Counts(Match(call, "data", "dim")[1])),
        "cbind" => Bind(call, byRow: false),
        "rbind" => Bind(call, byRow: true),
        "factor" or "as.factor" => AsFactor(call),
        "t" => Transpose(call, Evaluate(Match(call, "x")[0])),
        "as.numeric" or "as.double" or "as.vector" => Vector(Evaluate(Match(call, "x")[0]).Values),
        "as.integer" => Vector(Array.ConvertAll(Evaluate(Match(call, "x")[0]).Values, Math.Truncate)),
        "numeric" or "integer" => Vector(new double[Count(Match(call, "length")[0])]),
        _ => throw Refuse(
            call, $"calls {Quotation.Of(call.Function)}, which is not supported. Write the values out, as R's dump() does."),
    };

    private DataArray Range(RCall call)
    {
        if (call.Arguments is not [{ Value: RNumber from }, { Value: RNumber to }]
            || !(Math.Abs(to.Value - from.Value) < Sheet.MaxCells))
        {
            throw Refuse(call, $"has a range whose ends are not numbers less than {Sheet.MaxCells / 1_000_000} million apart.");
        }

        int step = to.Value < from.Value ? -1 : 1;
        return Vector([.. Enumerable.Range(0, (int)Math.Abs(to.Value - from.Value) + 1).Select(at => from.Value + (step * at))]);
    }

    private DataArray AsFactor(RCall call)
    {
        RTerm?[] arguments = MatchOptional(call, "x", "levels");
        DataArray factor = arguments[0] switch
        {
            null => throw Refuse(call, "has a factor() without values."),
            RName other when Catalog?.OffersOf(other.Name) is [var offer, ..] =>
                offer.Column?.AsFactor() ?? Factor.Of(offer.ReadAsSubscripts()),
            RCall { Function: "c", Arguments: [{ Value: RText }, ..] } texts => Factor.Of(name, Texts(texts), syntax.Source),
            var values => Factor.Of(Evaluate(values)),
        };
        if (arguments[1] is { } listed)
        {
            string[] texts = [.. Texts(listed).OfType<string>().Distinct()];
            var levels = new AxisLabels(name, texts.Length, level => texts[level]) { IsChosen = true };
            factor = Factor.Stranger(factor, levels) is { } stranger
                ? throw Refuse(listed, $"has the label {Quotation.Of(stranger)}, which is not among its levels.")
                : Factor.Recode(factor, levels);
        }

        return factor with { Name = name };
    }

    private string?[] Texts(RTerm term) => term switch
    {
        RText text => [text.Value],
        RCall { Function: "c" } list => [.. list.Arguments.SelectMany(argument => Texts(argument.Value))],
        _ => Array.ConvertAll(Evaluate(term).Values, value => double.IsNaN(value) ? null : CellText.Format(value)),
    };

    private DataArray Repeat(RCall call)
    {
        var arguments = Match(call, "x", "times");
        double[] values = Evaluate(arguments[0]).Values;
        return Vector(Recycle(values, (long)values.Length * Count(arguments[1])));
    }

    private DataArray Structure(RCall call)
    {
        var data = call.Arguments.FirstOrDefault(argument => argument.Name is null or ".Data");
        var shape = call.Arguments.FirstOrDefault(argument => argument.Name is ".Dim" or "dim");
        var content = Evaluate(data.Value ?? throw Refuse(call, "has a structure() without values."));
        if (shape.Value is null)
        {
            return content;
        }

        var array = Reshape(call, content.Values, Counts(shape.Value), recycle: false);
        if (Context == Setting.AssignedList && data.Name is not null && array.Dimensions.Count(extent => extent > 1) > 1)
        {
            throw Refuse(call, "could be listed by rows, as in WinBUGS, or by columns, as in R. "
                + "Delete the assignment before 'list(' for WinBUGS's order, or delete '.Data =' for R's.");
        }

        // R's dput() also writes a bare list, but never names .Data, and gives the extents as integers.
        bool isFromR = data.Name is null && (shape.Name == "dim"
            || shape.Value is RCall { Function: ":" } or RCall { Arguments: [{ Value: RNumber { IsInteger: true } }, ..] });
        return Context == Setting.BareList && !isFromR ? ByRows(array) : array;
    }

    private DataArray Matrix(RCall call)
    {
        var arguments = MatchOptional(call, "data", "nrow", "ncol", "byrow", "dimnames");
        double[] values = Evaluate(arguments[0] ?? throw Refuse(call, "has a matrix() without values.")).Values;
        int? height = arguments[1] is { } nrow ? Count(nrow) : null, width = arguments[2] is { } ncol ? Count(ncol) : null;
        height ??= values.Length / Math.Max(1, width ?? 1);
        var matrix = Reshape(call, values, [height.Value, width ?? (values.Length / Math.Max(1, height.Value))]);
        return arguments[3] switch
        {
            null or RName { Name: "F" } => matrix,
            RName { Name: "T" } => ByRows(matrix),
            var byRow => Count(byRow) == 0 ? matrix : ByRows(matrix),
        };
    }

    private DataArray Bind(RCall call, bool byRow)
    {
        int? height = null;
        DataArray? first = null;
        double[] values = Concatenate(call.Arguments.Select(argument =>
        {
            var part = Evaluate(argument.Value);
            part = byRow && part.Dimensions.Length > 1 ? Transpose(call, part) : part;
            part = first is null ? first = part : Follow(first, part);
            int length = part.Dimensions is [var rows, _] ? rows : part.Values.Length;
            return (height ??= length) == length
                ? part
                : throw Refuse(call, $"joins parts of different lengths, {height} and {length}.");
        }));
        string[] names =
            [.. call.Arguments.Select(argument => argument.Name ?? (argument.Value as RName)?.Name).OfType<string>()];
        int width = values.Length / Math.Max(1, height ?? 0);
        var chosen = new AxisLabels("", names.Length, column => names[column]) { IsChosen = true };
        var matrix = Shaped([height ?? 0, width], values) with
        {
            LabelsOf = axis => axis == 0 ? first?.LabelsOf(0) : names.Length == width ? chosen : null,
        };
        return byRow ? Transpose(call, matrix) : matrix;
    }

    // Columns of two tables meet by their labels here, since the matrix has only one set of them.
    private DataArray Follow(DataArray first, DataArray part)
    {
        if (Catalog?.Matcher is not { IsOff: false } matcher || first.WholeLabelsOf(0) is not { } labels
            || part.WholeLabelsOf(0) is not { } own || own == labels)
        {
            return part;
        }

        var lead = LeadAxis.Of(labels, first);
        return matcher.Join(lead, part, 0, meet: true) ?? matcher.Match(lead, part, 0, []) ?? part;
    }

    private DataArray Transpose(RCall call, DataArray array) => array.Dimensions switch
    {
        [var height, var width] => ByRows(Shaped([width, height], array.Values)) with
        {
            LabelsOf = axis => array.LabelsOf(1 - axis),
        },
        [] or [_] => Shaped([1, array.Values.Length], array.Values) with
        {
            LabelsOf = axis => axis == 1 ? array.LabelsOf(0) : null,
        },
        _ => throw Refuse(call, "transposes an array of more than two dimensions."),
    };

    private DataArray Reshape(RCall call, double[] values, int[] dimensions, bool recycle = true)
    {
        double size = dimensions.Aggregate(1.0, (product, extent) => product * extent);
        return size == values.Length ? Shaped(dimensions, values)
            : recycle && values.Length == 1 ? Shaped(dimensions, Recycle(values, (long)size))
            : throw Refuse(call, $"has {values.Length} values, which do not fill {string.Join(" x ", dimensions)}.");
    }

    private double[] Recycle(double[] values, long length)
    {
        Sheet.RequireWithinLimit(length, syntax.Source);
        return [.. Enumerable.Range(0, (int)length).Select(at => values[at % values.Length])];
    }

    private double[] Concatenate(IEnumerable<DataArray> parts)
    {
        List<double> values = [];
        foreach (var part in parts)
        {
            Sheet.RequireWithinLimit((long)values.Count + part.Values.Length, syntax.Source);
            values.AddRange(part.Values);
        }

        return [.. values];
    }

    private int Count(RTerm term) =>
        Counts(term) is [var only] ? only : throw Refuse(term, "has several sizes where one is expected.");

    private int[] Counts(RTerm term) =>
        Evaluate(term).Values is { Length: > 0 and <= RSyntax.MaxDepth } sizes
        && Array.TrueForAll(sizes, size => double.IsInteger(size) && size is >= 0 and <= Sheet.MaxCells)
            ? Array.ConvertAll(sizes, size => (int)size)
            : throw Refuse(term, $"has a size that is not a whole number from 0 to {Sheet.MaxCells / 1_000_000} million.");

    private RTerm[] Match(RCall call, params string[] parameters) => Array.ConvertAll(
        MatchOptional(call, parameters),
        term => term ?? throw Refuse(call, $"must call {call.Function}({string.Join(", ", parameters)})."));

    // As in R: named arguments first, and the others in order.
    private RTerm?[] MatchOptional(RCall call, params string[] parameters)
    {
        var matched = new RTerm?[parameters.Length];
        foreach (var argument in call.Arguments.OrderBy(argument => argument.Name is null))
        {
            int slot = argument.Name is null ? Array.IndexOf(matched, null) : Array.IndexOf(parameters, argument.Name);
            if (slot < 0)
            {
                throw Refuse(call, $"may give {call.Function}() only {string.Join(", ", parameters)}.");
            }

            matched[slot] = argument.Value;
        }

        return matched;
    }

    private static DataArray ByRows(DataArray array) =>
        array with { Values = RowMajor.ToColumnMajor(array.Values, array.Dimensions) };

    private DataArray Vector(double[] values) => Shaped([values.Length], values);

    private DataArray Shaped(int[] dimensions, double[] values) => new(name, dimensions, values, syntax.Source);

    private InputException Refuse(RTerm term, string problem) => syntax.Refuse(term.Position, $"{Quotation.Of(name)} {problem}");
}
