// The page's words, as [English, Japanese]. The Japanese is model-translated.

const WORDS = {
  open: ["Open job or DXF…", "ジョブ・DXFを開く…"],
  download: ["Download", "ダウンロード"],
  job: ["Job file", "ジョブ"],
  report: ["Report", "計算書"],
  csv: ["CSV", "CSV"],
  script: ["Python", "Python"],
  units: ["Units", "単位"],
  inputs: ["Inputs", "入力"],
  preset: ["Section", "断面の種類"],
  more: ["More", "詳細"],
  byDefault: ["default", "既定"],
  notJson: ["This is not a list or a table in JSON; check its brackets, quotes and commas.", "JSONとして読めません。括弧、引用符、カンマを確認してください。"],
  methods: ["Methods", "耐力の算定法"],
  addMethod: ["Add a method…", "算定法を追加…"],
  remove: ["Remove", "削除"],
  makeFirst: ["Move to the top", "先頭へ移動"],
  methodsHint: [
    "The first method gives the stresses, the contour, the surface and the utilization. Type its options as in ec4(L=4 m).",
    "応力、Mx-My曲線、曲面、検定比には先頭の算定法を使います。オプションは ec4(L=4 m) のように入力します。",
  ],
  warnings: ["Warnings", "警告"],
  noWarnings: ["No warnings. Compression is positive. Strengths are nominal, unless you ask a code for design values.", "警告はありません。圧縮を正とします。設計値を指定しない限り、耐力は公称値です。"],
  compiling: ["Compiling for this machine, which is needed only once. Kernels finished:", "このマシン用にコンパイルしています（初回のみ）。完了したカーネル数:"],
  solving: ["Solving…", "計算しています…"],
  offline: ["The server does not answer. Start it again with: fibersec serve", "サーバーが応答しません。fibersec serve で再起動してください。"],
  tooLarge: ["The file is too large for the explorer; use fibersec run.", "ファイルが大きすぎます。fibersec run を使ってください。"],
  notKept: ["The browser cannot store these inputs, so reloading the page will lose them.", "ブラウザーに保存できないため、再読み込みすると入力が失われます。"],
  stress: ["Stresses", "応力分布"],
  noStresses: ["this method has no stresses", "この算定法に応力分布はありません"],
  interaction: ["N-M curves", "N-M 相関曲線"],
  contour: ["Mx-My contour", "Mx-My 相関曲線"],
  "moment-curvature": ["Moment-curvature", "モーメント－曲率"],
  surface: ["N-Mx-My surface", "N-Mx-My 曲面"],
  closedForm: ["Closed form", "理論式"],
  noClosedForm: ["No closed form fits this section, angle and method.", "この断面、角度、算定法に当てはまる理論式はありません。"],
  pin: ["Pin", "固定"],
  unpin: ["Clear", "消去"],
  stepThrough: ["A plot. The arrow keys step along its curves, and show the stresses.", "グラフ。矢印キーで曲線上を移動し、応力を表示します。"],
  turnHint: ["Drag, or use the arrow keys", "ドラッグか矢印キーで回転"],
  curvature: ["Curvature", "曲率"],
  loads: ["Load cases", "荷重ケース"],
  negative: ["Compression is negative", "圧縮が負"],
  pasteHint: ["Paste rows from a spreadsheet: name, N, Mx, My.", "表計算から name, N, Mx, My の行を貼り付けます。"],
  bareUnits: ["Numbers with no unit are in", "単位のない数値:"],
  projected: ["A hollow marker is at another N or angle than the curve; click its name to go there.", "白抜きの点は曲線と軸力または角度が異なります。名前をクリックするとそのケースに移ります。"],
  case: ["Case", "ケース"],
  utilization: ["Utilization", "検定比"],
  ok: ["OK", "OK"],
  exceeded: ["exceeded", "NG"],
  failed: ["failed", "計算不可"],

  // Presets.
  rectangular: ["Rectangular tube", "長方形CFT"],
  square: ["Square tube", "正方形CFT"],
  circular: ["Circular tube", "円形CFT"],
  designation: ["Trade designation", "規格名で指定"],
  "rectangular-rc": ["Rectangular RC", "長方形RC"],
  "circular-rc": ["Circular RC", "円形RC"],
  encased: ["Encased shape", "SRC"],
  "double-skin": ["Double-skin tube", "二重鋼管"],
  polygon: ["Polygon", "多角形"],
  dxf: ["Drawing", "図面"],

  // Groups of the form.
  section: ["Sizes", "寸法"],
  bars: ["Bars", "主筋"],
  ties: ["Ties", "帯筋"],
  profile: ["Steel shape", "内蔵鉄骨"],
  layers: ["Layers", "画層"],
  steel: ["Steel", "鋼材"],
  concrete: ["Concrete", "コンクリート"],
  rebar: ["Bar steel", "鉄筋"],
  corner_steel: ["Corner steel", "角部の鋼材"],
  inner_steel: ["Inner steel", "内側の鋼材"],
  load: ["Load", "荷重"],

  // Events.
  cracking: ["cracking", "ひび割れ"],
  "first-yield": ["first yield", "初期降伏"],
  "strain-limit": ["strain limit", "限界ひずみ"],
  peak: ["peak", "最大"],
  "strength-loss": ["20% lost", "20%低下"],
  jump: ["jump", "急変"],
};

// What stands beside a key of the job. A key that is a plain English word needs nothing in English.
const KEYS = {
  B: ["width", "幅"], D: ["depth", "せい・径"], t: ["wall", "板厚"], r: ["corner radius", "角部半径"],
  tw: ["web", "ウェブ厚"], tf: ["flange", "フランジ厚"], r_inner: ["", "内側半径"], D_inner: ["", "内管の径"],
  t_inner: ["", "内管の板厚"], fy: ["yield stress", "降伏点"], fu: ["tensile strength", "引張強さ"],
  fc: ["strength", "圧縮強度"], E: ["modulus", "ヤング係数"], eps0: ["strain at fc", "最大応力時ひずみ"],
  N: ["axial force", "軸力"], angle: ["", "曲げの方向"], nx: ["bars along x", "x方向の本数"],
  ny: ["bars along y", "y方向の本数"], edge: ["face to centre", "縁距離"], diameter: ["", "径"],
  number: ["", "本数"], radius: ["", "配置半径"], spacing: ["", "間隔"], legs: ["", "本数"], legs_y: ["", "y方向の本数"],
  hoops: ["", "フープ"], area: ["", "断面積"], width: ["", "幅"], depth: ["", "せい"], y: ["", "位置"],
  law: ["", "構成則"], model: ["", "モデル"], hardening: ["", "ひずみ硬化"], fy_compression: ["", "圧縮降伏点"],
  creep: ["", "クリープ係数"], designation: ["", "規格名"], grade: ["", "鋼種"], name: ["", "名称"],
  material: ["", "材料"], points: ["", "頂点"], holes: ["", "穴"], parts: ["", "部分"], unit: ["", "単位"],
  fibers: ["", "ファイバー数"], integration: ["", "積分法"], reference: ["", "基準点"], rotation: ["", "回転"],
  centre: ["", "中心"], initial_strain: ["", "初期ひずみ"], prestress: ["", "プレストレス"],
  prestress_force: ["", "プレストレス力"], strain_limit: ["", "限界ひずみ"],
};

let column = 0;

export function setLanguage(language) {
  column = language === "ja" ? 1 : 0;
  document.documentElement.lang = language;
  for (const node of document.querySelectorAll("[data-text]")) node.textContent = word(node.dataset.text);
  for (const node of document.querySelectorAll("[data-label]")) node.ariaLabel = word(node.dataset.label);
}

/** Return a word in the page's language; a user's own name comes back as it is. */
export const word = (name) => (Object.hasOwn(WORDS, name) ? WORDS[name][column] : name);
export const keyWord = (key) => (Object.hasOwn(KEYS, key) ? KEYS[key][column] : "");
