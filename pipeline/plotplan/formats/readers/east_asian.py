"""Tells Korean, Chinese and Japanese code pages apart.

The same bytes are often valid in several, and a list may hold only two or three such words, too few for
statistics. But the right code page gives characters that people use, and a wrong one gives rare ones.
"""

import codecs
import re

_KOREAN = (
    "가각간갈감갑강개객거건걸검게격견결겸경계고곡골공과관광교구국군굴권규균그극근글금급기긴길김나난날남납낭내냉너넌널네년노녹"
    "농높뉴느는능니닉다단달담답당대댐더덕던덤데덴델도독돌동되된두둘드득들등디딩라락란람랍랑래랙랜램랭량러럭런럼레렉렌력련렬령"
    "로록론롤료루류륜률르른를름리릭린릴림립링마막만말망매맥머먼멀메멘면명모목몰무문물뮬미믹민밀및바박반발방배백밴밸버번벌범법"
    "베벤벨벽변별병보복본볼봉부북분불브블비빈빌빙사산살삼상새색생샘서석선설섬성세센셀션소속손솔송쇄수순술쉘슈스슬습승시식신실"
    "심십싱아악안알암압앙애액약양어언얼업없에엑엔엘여역연열염엽영예오옥온올와완왕외요용우운울워원월웨위유육윤율융으은을음응의"
    "이익인일임입있자작잔장재저적전절점접정제젝젠젤조존종좌주준줄중증지직진질집징차착찬참창채책처척천철첨청체초촉총최추축출충"
    "취측층치침칭카칼캐커컨컬컴케켓코콘콜콤쿨퀀크클큼키킬타탁탄탈탑태택탱터턴털테텍텐템토톤톱통투튜트특틀티틴틸팀팅파판팔패팩"
    "팬퍼펌페펜편평폐포폭폴표풀품풍퓨프플피픽핀필핑하학한할함합항해핵핸행향허험헤헥헬혁현혈협형호혼홀홈화확환활황회횡효후휘흐"
    "흡희히힌"
)
_SIMPLIFIED = (
    "泵罐塔釜炉阀器机槽箱池仓筒管缸柜站房室厂库压缩换热冷凝却蒸馏汽沸釜储贮缓冲离滤燥混搅拌吸附收脱萃精塔再循环输送进出料液"
    "气油水风烟尘渣泥盐酸碱氨氮氧氢氯硫碳烷烯烃醇苯酮醚胺甲乙丙丁戊催剂溶浓稀净污废排放闪回流顶底预加锅涡轮膨胀透鼓喷射真空旋"
    "螺杆往复板壳翅卧立式球备设称号型规格长宽高径直度重量价单尺寸毫米吨备注编位序模块区装置反应聚合裂解焚烧火炬洗涤除沉降澄清"
    "粉碎磨筛晶融熔包秤吊车起电变配控制仪表消防润滑密封燃柴煤焦粗轻低中原产品成给补软纯提升注抽引干冻暖温段级台套组座主辅"
)
_TRADITIONAL = (
    "爐閥機倉櫃廠庫壓縮換熱卻餾儲貯緩衝離濾攪脫環輸進氣風煙塵鹽鹼氫烴劑濃淨廢閃頂預鍋渦輪脹噴復殼臥備設稱號規長寬徑價單噸編"
    "塊區裝應燒滌篩車電變儀潤輕產給補軟純凍溫級組輔幫浦"
)
_JAPANESE = (
    "圧縮機熱交換器冷却凝蒸留発塔槽貯蔵反応離濾過乾燥撹攪拌吸収循環給送風弁炉温予備製気燃焼処装置名称番号幅径価溜受"
)
_SIGNS = re.compile(r"[\x00-\x7f\u3000-\u303f\uff01-\uff5e\u3380-\u33df°℃×·²³～￦￥]+")


def east_asian_code_page(sample: bytes) -> str | None:
    """None if the sample reads as everyday text in none of them."""
    from charset_normalizer.constant import COMMON_CHINESE_CHARACTERS, COMMON_JAPANESE_CHARACTERS

    kana = "".join(map(chr, [*range(0x3041, 0x3094), *range(0x30A1, 0x30F5), 0x30FC]))
    chinese = {*COMMON_CHINESE_CHARACTERS, *_SIMPLIFIED}
    japanese = {*COMMON_JAPANESE_CHARACTERS, *_JAPANESE, *kana}
    familiar = {"cp949": {*_KOREAN}, "gb18030": chinese, "cp932": japanese, "cp950": chinese | {*_TRADITIONAL}}
    familiar["euc_jp"] = japanese
    texts = {encoding: text for encoding in familiar if (text := _letters(sample, encoding))}
    shares = {name: sum(map(familiar[name].__contains__, text)) / len(text) for name, text in texts.items()}
    best = max(shares, key=shares.__getitem__, default=None)
    # Western text has an accent before a plain letter, which Big5 and Shift JIS would take for one character.
    if best and shares[best] >= 0.5 and (best == "cp949" or re.search(rb"[\x80-\xff]{2}|\x83", sample)):
        return best
    if _is_everyday_korean(sample):
        return best if best in ("cp949", "gb18030") else "cp949"
    return None


def _letters(sample: bytes, encoding: str) -> str | None:
    try:
        return _SIGNS.sub("", codecs.getincrementaldecoder(encoding)().decode(sample))
    except UnicodeDecodeError:
        return None


def _is_everyday_korean(sample: bytes) -> bool:
    """Whether it is valid in code page 949, and mostly its basic syllables and signs."""
    pairs = re.findall(rb"[\x80-\xff].", sample, re.DOTALL)
    everyday = sum(bool(re.match(rb"[\xa1-\xa7\xb0-\xc8][\xa1-\xfe]", pair)) for pair in pairs)
    return _letters(sample, "cp949") is not None and everyday > 0.7 * len(pairs)
