"""What headers, file names and month names mean, in the main European languages and Chinese.

Words are compared folded: without case, accents, spaces, punctuation or a unit. Within a list, earlier is better.
"""

import re
import unicodedata
from collections.abc import Sequence

from ews.study.schema import SCHEMAS

_UNIT = re.compile(
    r"\(.*?\)|\[.*?\]|(?:[\s_,/]+"
    r"(?:in|en|eur|usd|gbp|gbx|chf|twd|jpy|lcu|[$€£]|th|tsd|teur|m|mn|mil|mln|mio|meur|bn|mrd|bp|bps|pct"
    r"|thousands?|millions?|billions?)\.?)+$"
)


def fold(text: str) -> str:
    if text.isascii() and (text.isalnum() or not text):
        return text.lower()
    text = unicodedata.normalize("NFKD", text[:80]).casefold()
    return "".join(filter(str.isalnum, _UNIT.sub("", text)))


def _words(text: str) -> dict[str, int]:
    return {word: rank for rank, word in enumerate(dict.fromkeys(map(fold, text.split())))}


_LISTS = {
    "date": """date dates observation_date time_period exchange_date trade_date trading_date
        reporting_date reporting_period report_date reference_date ref_date repdte rssd9999 as_of_date as_of datadate
        caldt dlycaldt mthcaldt period_end period_ending quarter_end month_end datetime timestamp datum
        data fecha dato päivämäärä päivä dátum stichtag handelstag séance дата ημερομηνία tarih 日期 交易日期
        交易日 年月日 資料日期 数据日期 日付 基準日 날짜 年月 時間 时间
        期間 期间 day tag jour giorno día period période periodo
        zeitraum zeit time week month quarter year monat quartal jahr mois trimestre année mese anno mes
        año 月份 季度 年度 年""",
    "close": """adj_close adjusted_close adj_close_price adjusted_price close closing close_price closing_price
        close_last px_last last_price last trdprc_1 schlusskurs schluss letzter zuletzt clôture cours_de_clôture dernier
        dernier_cours chiusura prezzo_di_chiusura ultimo ultimo_prezzo cierre precio_de_cierre fechamento fecho slot
        slotkoers laatste zamknięcie ostatnio stängningskurs senaste lukkekurs sluttkurs päätöskurssi закрытие kapanış
        收盤指數 收盤價 收盤 收市 收市價 收盘指数 收盘价 收盘 終値 종가 price prc dlyprc mthprc prccd share_price
        stock_price kurs preis cours prix prezzo precio preço koers cena цена τιμή 股價 股价 價格 价格 index_level
        index_value 指數 指数""",
    "volume": """volume vol px_volume total_volume volumen volumi stück stücke wolumen volym объём όγκος hacim 成交量
        成交股數 成交股数 出來高 出来高 거래량""",
    "rate": """rate risk_free_rate risk_free interest_rate short_rate zins zinssatz taux taux_d'intérêt tasso
        tasso_di_interesse tasa tipo_de_interés taxa rente stopa 利率 無風險利率 无风险利率""",
    "quote": """open high low px_open px_high px_low eröffnung hoch tief ouverture plus_haut plus_bas apertura massimo
        minimo máximo abertura 開盤價 最高價 最低價 開盤指數 最高指數 最低指數 开盘价 最高价 最低价""",
    "market_caps": """market_cap market_caps cur_mkt_cap market_capitalisation market_capitalization
        market_value mcap mkt_cap capitalizations capitalisations marktkapitalisierung capitalisation
        capitalizzazione capitalización 市值""",
    "traded_values": "traded_value traded_values turnover umsatz controvalore efectivo 成交金額 成交金额 成交值",
    "cds_spreads": "cds_spread cds_spreads cds spread par_spread",
    "adjusted": "adj_close adjusted_close adj_close_price adjusted_price",
    "lasting_code": "permno gvkey cert rssd9001 idrssd lei lei_code isin",
    "signed_price": "prc dlyprc mthprc altprc",
    "value": "obs_value value observation_value wert valeur valore valor waarde wartość 數值 数值 值",
    "institution": """institution institution_id institution_code cert rssd9001 idrssd permno gvkey lei
        lei_code isin ticker symbol ric tic bank bank_id bank_code firm company entity issuer security
        instrument institut unternehmen établissement banque société istituto istituzione banca società
        institución entidad banco empresa instituição instelling instytucja 機構 机构 金融機構 金融机构 銀行 银行 公司
        證券代號 證券代碼 证券代码 股票代號 股票代码 代號 代碼
        代码 code id codice código institution_name bank_name company_name
        name nom nome nombre 名稱 名称""",
    "series": """series series_key series_id series_code series_name key code name ticker symbol security title
        indicator variable item serie reihe 名稱 名称""",
    "sector": """sector industry sektor branche secteur settore setor group type category 產業 产业 產業別 行業 行业
        部門 部门 類別 类别""",
    "name": """name event event_name full_name institution_name bank_name company_name episode crisis nom nome nombre
        naam nazwa bezeichnung ereignis événement evento 名稱 名称 事件 事件名稱 事件名称""",
    "failed_on": "failed_on failed failure_date default_date date_of_failure ausfalldatum 倒閉日期 倒闭日期",
    "total_assets": """total_assets assets bs_tot_asset bilanzsumme gesamtaktiva aktiva total_actif total_de_l'actif
        actif totale_attivo totale_attività attivo activo_total total_activo activos_totales total_activos activos
        ativo_total totale_activa aktywa_razem 總資產 資產總額 資產總計 总资产 资产总额 资产总计 balance_sheet_total""",
    "total_liabilities": """total_liabilities liabilities bs_tot_liab2 verbindlichkeiten gesamtverbindlichkeiten
        fremdkapital total_des_dettes dettes totale_passività passività pasivo_total total_pasivo pasivos_totales
        total_pasivos pasivos passivo_total totale_verplichtingen zobowiązania_razem 總負債 負債總額 負債總計 总负债
        负债总额 负债合计""",
    "short_term_liabilities": """short_term_liabilities kurzfristige_verbindlichkeiten
        dettes_à_court_terme passività_correnti pasivo_corriente 流動負債 流动负债""",
    "deposits": "deposits total_deposits customer_deposits einlagen dépôts depositi depósitos 存款",
    "liquid_assets": "liquid_assets liquide_mittel actifs_liquides attività_liquide activos_líquidos",
    "loans": "loans total_loans kredite prêts prestiti préstamos empréstimos 放款 貸款 贷款",
    "item": "item line_item position posten poste voce partida rubrica 項目 项目 科目",
    "amount": "amount betrag montant importo importe montante bedrag kwota 金額 金额 value",
    "indicator": "indicator indikator indicateur indicatore indicador 指標 指标",
    "segment": "segment market_segment segmento market 市場 市场",
    "start": """start start_date from begin beginning beginn anfang von début date_de_début inizio data_inizio inicio
        fecha_de_inicio desde początek 開始 開始日期 起始日 开始 开始日期""",
    "end": """end end_date end_of_crisis end_of_crisis_management end_of_crisis_management_date
        to until ende bis fin date_de_fin fine data_fine fecha_de_fin hasta fim einde koniec 結束
        結束日期 结束 结束日期""",
    "rating": "rating mean_rating bewertung valutazione valoración 評分 评分",
    "credit_to_gdp": "credit_to_gdp credit_gdp credit_to_gdp_ratio",
    "year": "year yr jahr année anno año ano jaar rok 年 年度",
    "quarter": "quarter qtr quartal trimestre kwartaal 季 季度",
    "month": "month monat mois mese mes maand miesiąc 月 月份",
    "day": "day tag jour giorno día dag 日",
    "total": """total totals grand_total sum subtotal average mean summe gesamt insgesamt ensemble totale somme moyenne
        media suma totaal 合計 合计 總計 总计 平均 all_banks total_banks banking_system""",
}
WORDS = {concept: _words(text) for concept, text in _LISTS.items()}
KNOWN = frozenset(word for words in WORDS.values() for word in words)
# These only match the columns of `countries` and `crises`, and play no part in finding a table's header.
_COUNTRY_LISTS = {
    "country": """country country_name economy ref_area reference_area land pays paese país kraj 國家 国家
        country_code iso3 iso""",
    "household_credit": "household_credit household_credit_to_gdp credit_to_households household_debt",
    "business_credit": "business_credit business_credit_to_gdp corporate_credit nfc_credit corporate_debt",
    "real_house_prices": "real_house_prices real_house_price real_house_price_index real_property_prices",
    "share_prices": "share_prices share_price_index stock_prices equity_prices",
    "cpi": "cpi consumer_price_index consumer_prices hicp",
    "long_rate": "long_rate long_term_rate long_term_interest_rate",
    "short_rate": "short_rate short_term_rate short_term_interest_rate",
}
WORDS |= {concept: _words(text) for concept, text in _COUNTRY_LISTS.items()}
_ACCOUNT_LISTS = {  # Likewise for balance sheets.
    "total_equity": """total_equity equity total_shareholders'_equity shareholders'_equity
        stockholders'_equity total_stockholder_equity book_equity eigenkapital capitaux_propres
        patrimonio_netto patrimonio_neto patrimônio_líquido 權益總額 所有者权益""",
    "shares_outstanding": "shares_outstanding number_of_shares common_shares_outstanding share_count 發行股數 总股本",
    "tier1_capital": "tier1_capital tier_1 kernkapital",
    "risk_weighted_assets": "risk_weighted_assets total_risk_weighted_assets rwa",
    "non_performing_loans": "non_performing_loans npl",
    "cusip": "cusip",
    "unit": "unit units scale einheit unité unità unidad unidade 單位 单位",
}
# The amounts that a bank's accounts may hold; and then those of its shares.
ITEMS = tuple(
    dict.fromkeys(
        [
            *(column.name for column in SCHEMAS["balance_sheets"].columns if column.kind not in ("date", "text")),
            *("total_equity", "shares_outstanding", "tier2_capital", "current_assets", "current_liabilities"),
            *("max_cumulative_outflow", "total_outflow", "liquid_reserves", "reserve_base"),
        ]
    )
)
AMOUNTS = (*ITEMS, "market_caps", "traded_values")
WORDS |= {name: _words(_ACCOUNT_LISTS.get(name, name)) for name in (*ITEMS, "cusip", "unit") if name not in WORDS}
RATIO = "a share or a change"  # In place of a column's word, so that nothing takes it for the amount.
DUE = re.compile(r"(securities|loans)_due_(\d+(?:\.\d+)?)")  # A field that becomes rows of `maturities`.
_EXPOSURE_LISTS = {  # Likewise for `exposures`.
    "lender": "lender lender_id lending_bank creditor creditor_id gläubiger prêteur creditore acreedor",
    "borrower": "borrower borrower_id borrowing_bank debtor debtor_id schuldner emprunteur debitore deudor",
    "amount": _LISTS["amount"] + " exposure",
}
WORDS |= {concept: _words(text) for concept, text in _EXPOSURE_LISTS.items()}

_TABLE_NAMES = {
    "market": "market_index markt marché mercato mercado 市場 市场 大盤",
    "institutions": "institute istituzioni instituciones 機構 机构",
    "prices": "share_prices stock_prices kurse prezzi precios 股價 股价",
    "market_caps": "market_cap market_capitalisation market_capitalization capitalizations mcap "
    "marktkapitalisierung 市值",
    "shares_outstanding": "shares_outstanding number_of_shares share_count",
    "traded_values": "traded_value 成交值 成交金額 成交金额",
    "cds_spreads": "cds cds_spread",
    "balance_sheets": "balance_sheet bilanzen bilans bilanci balances 資產負債表 资产负债表",
    "indicators": "indikatoren indicateurs indicatori indicadores 指標 指标",
    "events": "ereignisse événements eventi eventos 事件",
    "rate": "risk_free_rate",
}
TABLE_NAMES = {word: table for table, text in _TABLE_NAMES.items() for word in _words(text)}

_MONTHS = (
    "january jan januar jänner jän janvier janv gennaio gen enero ene janeiro januari sty styczeń stycznia",
    "february feb februar février févr fév febbraio febrero fevereiro februari lut luty lutego",
    "march mar märz mär mrz mars marzo março maart mrt marts marzec marca",
    "april apr avril avr aprile abril abr kwi kwiecień kwietnia",
    "may mai maggio mag mayo maio mei maj maja",
    "june jun juni juin giugno giu junio junho cze czerwiec czerwca",
    "july jul juli juillet juil luglio lug julio julho lip lipiec lipca",
    "august aug août aoû agosto ago augustus augusti sie sierpień sierpnia",
    "september sep sept septembre settembre set septiembre setembro wrz wrzesień września",
    "october oct oktober okt octobre ottobre ott octubre outubro out paź październik października",
    "november nov novembre noviembre novembro lis listopad listopada",
    "december dec dezember dez décembre dicembre dic diciembre dezembro desember des gru grudzień grudnia",
)
MONTHS = {word: number for number, text in enumerate(_MONTHS, 1) for word in _words(text)}
# What heads or marks figures that have not happened.
FUTURE = re.compile(r"(?i)(?:\w+ ){0,2}(?:projection|projected|forecast|scenario|budget|plan|prognose|prévision)s?:?")


def means(header: str, *concepts: str) -> bool:
    word = fold(header)
    return any(word in WORDS.get(concept, ()) for concept in concepts)


def best(headers: Sequence[str], concept: str) -> int | None:
    """The position of the header that best names a concept. A concept without a list has only its own name."""
    words = WORDS.get(concept) or {fold(concept): 0}
    found = [(words[word], position) for position, word in enumerate(map(fold, headers)) if word in words]
    return min(found)[1] if found else None
