namespace PointMass.Language;

/// <summary>
/// Laws and functions that are written as <c>nimbleFunction</c>s, and inlined as a user's are: nimbleEcology's laws, and those
/// of NIMBLE's densities and draws that take vectors. Any other meaning of a name comes first.
/// </summary>
internal static class BuiltInFunctions
{
    private const string Scalar = "double(0)", Length = "len = double(0, default = 0)";

    private static readonly Lazy<WrittenFunctions> All = new(() => WrittenFunctions.In(
        new SourceFile("built-in functions", string.Join('\n', Laws().Prepend(SharedCode()))), areBuiltIn: true));

    public static IEnumerable<string> LawNames => All.Value.Names.Where(name => name[0] == 'd');

    /// <summary>The parts that the laws share start with a capital, and serve only other built-in code.</summary>
    public static FunctionSyntax? Find(string name, bool fromInside = false) =>
        name is ['d' or 'r', ..] || fromInside ? All.Value.Find(name) : null;

    private static string SharedCode()
    {
        using var reader = new StreamReader(typeof(BuiltInFunctions).Assembly.GetManifestResourceStream("built-in.R")!);
        return reader.ReadToEnd();
    }

    /// <summary>The letters after a law's name say which of its arguments are scalars, vectors or matrices.</summary>
    private static IEnumerable<string> Laws()
    {
        foreach (char a in "sv")
        {
            yield return Law($"Occ_{a}", 1, $"probOcc = {Scalar}, probDetect = {Type(a)}, {Length}",
                "Occupancy", "probOcc, probDetect, len");
            yield return Law($"BetaBinom_{a}", 1, $"N = {Scalar}, shape1 = {Type(a)}, shape2 = {Type(a)}, {Length}",
                "BetaBinomial", "N, shape1, shape2, len");
            foreach (char b in "sv")
            {
                yield return Law($"CJS_{a}{b}", 1, $"probSurvive = {Type(a)}, probCapture = {Type(b)}, {Length}",
                    "Recapture", "probSurvive, probCapture, len");
                foreach (char c in "svm")
                {
                    yield return Law(
                        $"DynOcc_{a}{b}{c}", 2,
                        $"init = {Scalar}, probPersist = {Type(a)}, probColonize = {Type(b)}, p = {Type(c)}, "
                            + "start = double(1), end = double(1)",
                        "Seasons", $"init, probPersist, probColonize, p, start, end, {(c == 'm' ? 1 : 0)}");
                }
            }
        }

        foreach (string name in (string[])["HMM", "HMMo", "DHMM", "DHMMo"])
        {
            int seenByTime = name[^1] == 'o' ? 1 : 0, movedByTime = name[0] == 'D' ? 1 : 0;
            yield return Law(
                name, 1,
                $"init = double(1), probObs = double({2 + seenByTime}), probTrans = double({2 + movedByTime}), {Length}, "
                    + "checkRowSums = double(0, default = 1)",
                "HiddenMarkov", $"init, probObs, probTrans, len, checkRowSums, {seenByTime}, {movedByTime}");
        }

        foreach (string law in
            from stem in (string[])["Nmixture", "NmixtureAD"]
            from kind in (string[])["", "_BNB", "_BBP", "_BBNB"]
            from form in (string[])(kind == "" ? ["s", "v"] : ["s", "v", "oneObs"])
            select Mixture(
                $"{stem}{kind}_{form}", form, kind.EndsWith("NB", StringComparison.Ordinal), kind is "_BBP" or "_BBNB"))
        {
            yield return law;
        }
    }

    private static string Mixture(string name, string form, bool hasTheta, bool hasS) => Law(
        name, form == "oneObs" ? 0 : 1,
        $"lambda = {Scalar}, {(hasTheta ? $"theta = {Scalar}, " : "")}prob = {Type(form[0])}, {(hasS ? $"s = {Scalar}, " : "")}"
            + $"Nmin = double(0, default = -1), Nmax = double(0, default = -1){(form == "oneObs" ? "" : $", {Length}")}",
        "Mixture",
        $"lambda, {(hasTheta ? "theta, 1" : "0, 0")}, prob, {(hasS ? "s, 1" : "0, 0")}, Nmin, Nmax, "
            + $"{(form == "oneObs" ? "0" : "len")}");

    private static string Type(char letter) => $"double({letter switch { 'v' => 1, 'm' => 2, _ => 0 }})";

    /// <summary>A built-in <c>r</c> function is told by <c>n</c> how many values a draw has.</summary>
    private static string Law(string name, int rank, string parameters, string core, string arguments) => $$"""
        d{{name}} <- nimbleFunction(run = function(x = integer({{rank}}), {{parameters}}, log = 0) {
          OnScale({{core}}Density(x, {{arguments}}), log)
        })
        r{{name}} <- nimbleFunction(run = function(n, {{parameters}}) {{core}}Draw(n, {{arguments}}))
        """;
}
