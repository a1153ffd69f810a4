namespace PointMass.Symbolic;

/// <summary>Walks over an expression that visit a large shared part once.</summary>
internal static class ExprWalks
{
    // Below this size, visiting a part again is cheaper than remembering it.
    private const int WorthRemembering = 128;

    /// <summary>The value with variable i at <c>values[i]</c>. For one-off use; repeated work belongs in a routine.</summary>
    public static double Evaluate(this Expr expr, ReadOnlySpan<double> values) => Evaluate(expr, values, Memory<double>(expr));

    /// <summary>Replaces each variable for which <paramref name="replacement"/> gives an expression.</summary>
    public static Expr Substitute(this Expr expr, Func<int, Expr?> replacement) =>
        Substitute(expr, replacement, Memory<Expr>(expr));

    /// <summary>With the plain form of each <see cref="Op.Refined"/> part in its place.</summary>
    public static Expr Plain(this Expr expr) => Plain(expr, Memory<Expr>(expr));

    /// <summary>Calls <paramref name="visit"/> at least once for each variable.</summary>
    public static void ForEachVariable(this Expr expr, Action<int> visit) => ForEachVariable(expr, visit, Memory<bool>(expr));

    /// <summary>The distinct variables, in the order of first use.</summary>
    public static List<int> Variables(this Expr expr)
    {
        var found = new List<int>();
        var seen = new HashSet<int>();
        expr.ForEachVariable(index =>
        {
            if (seen.Add(index))
            {
                found.Add(index);
            }
        });
        return found;
    }

    public static bool Uses(this Expr expr, int variable)
    {
        bool used = false;
        expr.ForEachVariable(index => used |= index == variable);
        return used;
    }

    private static Dictionary<Expr, T>? Memory<T>(Expr expr) => expr.Size > WorthRemembering ? [] : null;

    private static double Evaluate(Expr expr, ReadOnlySpan<double> values, Dictionary<Expr, double>? known)
    {
        if (expr.Arguments.Length == 0)
        {
            return expr.IsConstant ? expr.Value : values[expr.Index];
        }

        if (known is not null && known.TryGetValue(expr, out double value))
        {
            return value;
        }

        int count = expr.Arguments.Length;
        Span<double> arguments = count <= 3 ? stackalloc double[3] : new double[count];
        for (int i = 0; i < count; i++)
        {
            arguments[i] = Evaluate(expr.Arguments[i], values, known);
        }

        value = expr.Function?.Invoke(arguments[..count]) ?? Arithmetic.Apply(expr.Op, arguments[0], arguments[1], arguments[2]);
        known?.Add(expr, value);
        return value;
    }

    private static Expr Substitute(Expr expr, Func<int, Expr?> replacement, Dictionary<Expr, Expr>? known)
    {
        if (expr.Arguments.Length == 0)
        {
            return expr.IsConstant ? expr : replacement(expr.Index) ?? expr;
        }

        if (known is not null && known.TryGetValue(expr, out var result))
        {
            return result;
        }

        Expr[]? changed = null;
        for (int i = 0; i < expr.Arguments.Length; i++)
        {
            var argument = Substitute(expr.Arguments[i], replacement, known);
            if (argument != expr.Arguments[i])
            {
                (changed ??= [.. expr.Arguments])[i] = argument;
            }
        }

        result = changed is null ? expr : expr.With(changed);
        known?.Add(expr, result);
        return result;
    }

    private static Expr Plain(Expr expr, Dictionary<Expr, Expr>? known)
    {
        if (expr.Op == Op.Refined)
        {
            return Plain(expr.Arguments[2], known);
        }

        if (known?.GetValueOrDefault(expr) is not { } result)
        {
            var arguments = Array.ConvertAll(expr.Arguments, argument => Plain(argument, known));
            result = arguments.SequenceEqual(expr.Arguments) ? expr : expr.With(arguments);
            known?.Add(expr, result);
        }

        return result;
    }

    private static void ForEachVariable(Expr expr, Action<int> visit, Dictionary<Expr, bool>? seen)
    {
        if (expr.Op == Op.Variable)
        {
            visit(expr.Index);
        }
        else if (!expr.IsConstant && (seen?.TryAdd(expr, true) ?? true))
        {
            foreach (var argument in expr.Arguments)
            {
                ForEachVariable(argument, visit, seen);
            }
        }
    }
}
